import { readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { connect } from '../../../electron/recording/format';
import { RecordingReader } from '../../../electron/recording/reader';
import { RecordingWriter } from '../../../electron/recording/writer';
import { BatchBuilder } from '../../../shared/can/batch';
import { readLog, saved } from '../../support/logs';
import { scratch } from '../../support/scratch';

const [SLICES, FRAMES, PAGE] = [6, 4000, 4096];

function record(path) {
  const [writer, batch] = [new RecordingWriter(path, 0), new BatchBuilder()];
  writer.setBuses([{ name: 'can0', binding: null }]);
  writer.addEvent({ time: 0, kind: 'remark', bus: null, count: 0, text: 'Out lap' });
  for (let row = 0; row < SLICES * FRAMES; row++) {
    batch.add(row, 0, row % 5, 0, new Uint8Array(Uint32Array.of(Math.imul(row, row * 0x9e37) >>> 3).buffer));
    if (batch.count < FRAMES) continue;
    writer.append(batch.take());
    writer.seal();
  }
  return writer;
}

function finished() {
  const path = scratch('run.pitwall');
  record(path).close();
  return path;
}

it.for([
  ['events', /some of its events may be missing/],
  ['tail', /some of its last frames may be missing/],
  ['blocks_of_slice', /^$/],
])('reads every frame though the page of %s is wiped', async ([name, warning]) => {
  const path = finished();
  const database = connect(path);
  const page = database.prepare('SELECT rootpage FROM sqlite_schema WHERE name = ?').pluck().get(name);
  database.close();
  const damaged = saved(readFileSync(path).fill(0, (page - 1) * PAGE, page * PAGE));
  const { lines, warnings } = await readLog(damaged);
  expect(lines).toEqual((await readLog(path)).lines);
  expect(warnings.join()).toMatch(warning);
  const reader = new RecordingReader(damaged);
  expect(reader.streams).toHaveLength(5);
  reader.close();
});

it('reads a file whose end is cut off, and counts the rest as lost', async () => {
  const bytes = readFileSync(finished());
  const { frames, events } = await readLog(saved(bytes.subarray(0, Math.floor(0.8 * bytes.length))));
  expect(frames.length).toBeGreaterThan((SLICES * FRAMES) / 2);
  expect(events.at(-1)).toMatchObject({ kind: 'lost', count: SLICES * FRAMES - frames.length });
});

it('warns of a copy that was taken without its log', async () => {
  const [path, copy] = [scratch('run.pitwall'), scratch('copy.pitwall')];
  const writer = record(path);
  writer.checkpoint();
  writeFileSync(copy, readFileSync(path));
  writer.close();
  expect((await readLog(copy)).warnings).toEqual([expect.stringContaining('was never closed')]);
  expect((await readLog(path)).warnings).toEqual([]);
});
