import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { FRAME_FORMATS } from '../../../shared/api/logs';
import { Flag } from '../../../shared/can/frame';
import { anyFrames, EPOCH, readContent, readLog, writeFrames } from '../../support/logs';
import { scratch } from '../../support/scratch';

const whole = (frame) => frame;
const withoutErrorDetails = (frame) =>
  frame.flags & Flag.Error ? { ...frame, id: 0x80, data: new Uint8Array(8) } : frame;
const asPythonCan = (frame) => ({
  ...frame,
  bus: 'can0',
  flags: (frame.flags & (Flag.Extended | Flag.Remote | Flag.Error)) | (frame.data.length > 8 ? Flag.Fd : 0),
});

/** What is left of a frame in each format. */
const KEPT = {
  '.pitwall': whole,
  '.log': whole,
  '.pcapng': whole,
  '.asc': withoutErrorDetails,
  '.blf': withoutErrorDetails,
  '.trc': withoutErrorDetails,
  '.csv': asPythonCan,
};

const [MANY] = fc.sample(anyFrames({ minLength: 6000, maxLength: 6000 }), 1);

describe.each(Object.keys(FRAME_FORMATS))('%s', (extension) => {
  const path = () => scratch(`log${extension}`);

  it('gives back random frames, and warns of all that it has no place for', async () => {
    const file = path();
    const property = fc.asyncProperty(anyFrames({ maxLength: 30 }), async (frames) => {
      const warnings = await writeFrames(file, frames);
      const expected = frames.map(KEPT[extension]);
      expect(await readLog(file)).toMatchObject({ frames: expected, warnings: [] });
      const changes = frames.some(
        ({ flags, id }, place) => flags !== expected[place].flags || id !== expected[place].id,
      );
      if (changes) expect(warnings).not.toEqual([]);
    });
    await fc.assert(property, { numRuns: 40 });
  });

  it('reads a long one gzipped', async () => {
    const file = path();
    await writeFrames(file, MANY);
    expect((await readContent(gzipSync(readFileSync(file)))).frames).toEqual(MANY.map(KEPT[extension]));
  });

  it('keeps times that are only relative', async () => {
    const file = path();
    const frames = MANY.slice(0, 5).map((frame) => ({ ...frame, time: frame.time - EPOCH }));
    await writeFrames(file, frames, null);
    expect(await readLog(file)).toMatchObject({ epoch: null, frames: frames.map(KEPT[extension]) });
  });
});

describe.each(Object.keys(FRAME_FORMATS).filter((extension) => extension !== '.pitwall'))(
  'a damaged %s',
  (extension) => {
    async function sample(count) {
      const file = scratch(`log${extension}`);
      await writeFrames(file, MANY.slice(0, count));
      return { bytes: readFileSync(file), all: (await readLog(file)).lines };
    }

    it('gives the frames around a hole, and says where that is', async () => {
      const { bytes, all } = await sample(6000);
      const middle = bytes.length >> 1;
      const { lines, warnings } = await readContent(Buffer.from(bytes).fill(0xfe, middle, middle + 300));
      expect(warnings).toEqual([
        expect.stringMatching(/skipped [\d,]+ (?:line|byte)s?\. The first is (?:line|byte) \d+/),
      ]);
      expect([lines[0], lines.at(-1)]).toEqual([all[0], all.at(-1)]);
      // Nothing in a damaged container can be trusted, and each holds about 2,000.
      expect(lines.length).toBeGreaterThan(extension === '.blf' ? 3500 : 5990);
    });

    it('gives the frames before the cut of its gzip stream', async () => {
      const { bytes, all } = await sample(4000);
      const packed = gzipSync(bytes);
      const { lines, warnings } = await readContent(packed.subarray(0, packed.length >> 1));
      expect(warnings).toContainEqual(expect.stringContaining('gzip stream is cut off'));
      expect(lines.slice(0, 1500)).toEqual(all.slice(0, 1500));
    });
  },
);

it('loses only the packets that a hole in a pcapng touches, wherever it starts', async () => {
  const file = scratch('log.pcapng');
  await writeFrames(file, MANY.slice(2900, 3200));
  const bytes = readFileSync(file);
  for (let start = 1000; start < 12_000; start += 44) {
    const { lines } = await readContent(Buffer.from(bytes).fill(0xfe, start, start + 100));
    expect(lines.length, `hole at ${start}`).toBeGreaterThanOrEqual(296);
  }
});
