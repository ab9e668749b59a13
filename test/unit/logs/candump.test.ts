import { Readable } from 'node:stream';
import { expect, it } from 'vitest';
import { candump } from '../../../electron/logs/candump';

const LINES = [
  '(1700000000.000001) can0 123#AABB',
  '(1700000000.000001) can1 00000123#R4 T',
  '(1699999999.999999) can0 123##3AA',
  '(1700000001.000000) can0 20000040#0000000000000000',
  '(1700000002.000000) can0 123#0011223344556677_C',
];

async function rewrite(...chunks) {
  const source = await candump.read(Readable.from(chunks.map((chunk) => Buffer.from(chunk))), 'log');
  return { text: (await Array.fromAsync(candump.write(source))).join(''), events: source.events };
}

it.each(['\n', '\r\n', '\r'])('writes back what it read, with lines ending in %j and cut anywhere', async (end) => {
  const text = LINES.join(end);
  for (let cut = 1; cut < text.length; cut++) {
    expect(await rewrite(text.slice(0, cut), text.slice(cut))).toEqual({ text: `${LINES.join('\n')}\n`, events: [] });
  }
});

it('counts bad lines and reported drops, and reads on', async () => {
  expect(
    await rewrite(`${LINES[0]}\r`, `\njunk\n(1.0) can0 123#A\nDROPCOUNT: dropped 5 CAN frames\n${LINES[1]}`),
  ).toMatchObject({
    text: `${LINES[0]}\n${LINES[1]}\n`,
    events: [
      { kind: 'malformed', count: 2, text: expect.stringContaining('line 2') },
      { kind: 'lost', count: 5 },
    ],
  });
});
