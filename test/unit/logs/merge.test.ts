import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { anyFrames, EPOCH, perRecords, readLog, saved, writeFrames } from '../../support/logs';
import { scratch } from '../../support/scratch';

function folderOf(files) {
  const folder = scratch('run');
  mkdirSync(folder);
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

it('puts frames that were dealt out to several formats back in order', async () => {
  const folder = scratch();
  const property = fc.asyncProperty(anyFrames({ minLength: 3, maxLength: 40 }), async (unsorted) => {
    const frames = unsorted.map((frame, place) => ({ ...frame, time: unsorted[0].time + 400_000 * place }));
    const paths = ['a.log', 'b.pcapng', 'c.pitwall'].map((name) => join(folder, name));
    for (const [hand, path] of paths.entries())
      await writeFrames(
        path,
        frames.filter((_, place) => place % 3 === 2 - hand),
      );
    expect((await readLog(paths)).frames).toEqual(frames);
  });
  await fc.assert(property, { numRuns: 20 });
});

it("reads a folder of PER's files as one run, on the logger's own count", async () => {
  const folder = folderOf({
    'log-2023-11-14--23-13-20.log': perRecords([400, 0, 1, 0], [60_399, 0, 2, 0]),
    'log-2023-11-14--23-14-21.log': perRecords([60_400, 0, 3, 0]),
    'log-2023-11-14--23-30-00.log': perRecords([200, 0, 4, 0]),
    'log-2023-11-14--23-31-00.log': '',
    'config.json': '{}',
  });
  const { frames, warnings } = await readLog(folder);
  expect(frames.map(({ id, time }) => [id, time / 1000 - 1.7e12])).toEqual([
    [1, 0],
    [2, 59_999],
    [3, 60_000],
    [4, 1_000_000],
  ]);
  expect(warnings).toEqual([expect.stringMatching(/passed over 1 file.*23-31-00.log is empty/)]);
});

it('counts log-10 after log-9, and says when a logger without a clock started anew', async () => {
  const files = { 'log-9.log': perRecords([1000, 0, 1, 0]), 'log-10.log': perRecords([61_000, 0, 2, 0]) };
  expect(await readLog(folderOf(files))).toMatchObject({ epoch: null, frames: [{ id: 1 }, { id: 2 }], warnings: [] });
  expect((await readLog(folderOf({ ...files, 'log-11.log': perRecords([5, 0, 3, 0]) }))).warnings).toEqual([
    expect.stringContaining('started anew'),
  ]);
});

it.each([
  ['plain', (bytes) => bytes],
  ['gzipped', gzipSync],
])("sees that PER's logger started anew within the times of a %s file", async (_, pack) => {
  const [first, second] = [pack(perRecords([400, 0, 1, 0], [50_400, 0, 2, 0])), pack(perRecords([900, 0, 3, 0]))];
  const { frames } = await readLog(
    folderOf({ 'log-2023-11-14--23-13-20.log': first, 'log-2023-11-14--23-14-20.log': second }),
  );
  expect(frames.map(({ time }) => time / 1000 - 1.7e12)).toEqual([0, 50_000, 60_000]);
  expect((await readLog(folderOf({ 'log-1.log': first, 'log-2.log': second }))).warnings).toEqual([
    expect.stringContaining('started anew'),
  ]);
});

it('says so when a log without a clock is merged with one that has one, and keeps what each skipped', async () => {
  expect(await readLog([saved(['(1700000000.5) a 001#', 'junk']), saved(['(0.25) b 002#'])])).toMatchObject({
    lines: ['1700000000.25 b 002#', '1700000000.5 a 001#'],
    warnings: [expect.stringContaining('has no clock time'), expect.stringContaining('skipped 1 line')],
  });
});

const frameAtTime = (time) => ({ time, bus: 'can0', id: 1, flags: 0, data: Uint8Array.of(1) });

it.each(['asc', 'trc', 'blf'])('times each of two .%s logs that were joined from its own start', async (extension) => {
  const [starts, files] = [[EPOCH, EPOCH + 120e6], []];
  for (const start of starts) {
    const path = scratch(`part.${extension}`);
    await writeFrames(path, [frameAtTime(start + 5)], start);
    files.push(readFileSync(path));
  }
  expect(await readLog(saved(Buffer.concat(files)))).toMatchObject({
    frames: starts.map((start) => ({ time: start + 5 })),
    warnings: [],
  });
});

it("does not lay two runs of PER's logger over each other after a quick restart", async () => {
  const folder = folderOf({
    'log-2023-11-14--23-13-20.log': perRecords([1000, 0, 1, 0], [21_000, 0, 2, 0]),
    'log-2023-11-14--23-14-30.log': perRecords([1200, 0, 3, 0]),
  });
  expect((await readLog(folder)).frames.map(({ time }) => (time - EPOCH) / 1e6)).toEqual([0, 20, 70]);
});

it('warns of a log that lies beside its own conversion', async () => {
  const folder = folderOf({});
  for (const name of ['run.log', 'run.blf']) await writeFrames(join(folder, name), [frameAtTime(EPOCH + 5)]);
  expect((await readLog(folder)).warnings).toEqual([
    expect.stringMatching(/run.log starts with the same frame.*twice/),
  ]);
});

it.each(['asc', 'trc', 'blf'])('keeps the time in .%s when the clocks have just gone back', async (extension) => {
  const [path, time] = [scratch(`run.${extension}`), Date.UTC(2023, 9, 29, 1, 30) * 1000];
  await writeFrames(path, [frameAtTime(time)], time);
  expect((await readLog(path)).frames).toMatchObject([{ time }]);
});

it('puts the event of damage where the damage is, and warns of a clock that is set during the log', async () => {
  const { events } = await readLog(saved(['(12.0) a 001#', 'junk', '(13.0) a 001#', '(1700000000.0) a 001#']));
  expect(events).toMatchObject([
    { kind: 'malformed', time: 12e6 },
    { text: expect.stringContaining('jumps by over a month') },
  ]);
});
