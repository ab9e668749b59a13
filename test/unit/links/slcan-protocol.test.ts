import { expect, it } from 'vitest';
import { AdapterParser, frameLine } from '../../../electron/links/slcan/protocol';
import { formatFrame, parseFrameToSend } from '../../../shared/can/frame-text';

function parse(...reads) {
  const seen = [];
  const parser = new AdapterParser({
    frame: (id, flags, data, length) => seen.push(formatFrame({ id, flags, data: data.subarray(0, length) })),
    answer: (answer) => seen.push(answer.text === undefined ? answer : 'garbage'),
  });
  for (const read of reads) parser.push(Buffer.from(read, 'latin1'));
  return seen;
}

it.each([
  ['t2B42C0DE', '2B4#C0DE'],
  ['t0010', '001#'],
  ['T0000012310F', '00000123#0F'],
  ['r7FF3', '7FF#R3'],
  ['R1FFFFFFF0', '1FFFFFFF#R'],
  [`d0559${'AB'.repeat(12)}`, `055##0${'AB'.repeat(12)}`],
  [`B00000055F${'01'.repeat(64)}`, `00000055##1${'01'.repeat(64)}`],
])('reads and writes %s', (line, frame) => {
  expect(parse(`${line}\r`)).toEqual([frame]);
  expect(frameLine(parseFrameToSend(frame))).toBe(line);
});

it('joins a frame that arrives split at every byte, between answers', () => {
  expect(parse(...'z\rt2b42c0de\r\n\x07\x06\r')).toEqual(['ok', '2B4#C0DE', 'refused', 'ack', 'ok']);
});

it('takes timestamps, filler after remote frames and length codes above 8', () => {
  const lines = `t0011AA1234\rt0011BB12345678\rr0012FFFF\rr001\rt001C${'11'.repeat(8)}\r`;
  expect(parse(lines)).toEqual(['001#AA', '001#BB', '001#R2', '001#R', `001#${'11'.repeat(8)}_C`]);
});

it.each([
  't12',
  't123',
  't1232AA',
  't1231AAB',
  't8001AA',
  't1231GG',
  'T200000000',
  '\xff\x00',
  `r001${'0'.repeat(9999)}`,
])('counts bad line %# and reads on', (line) => expect(parse(`${line}\rt0010\r`)).toEqual(['garbage', '001#']));
