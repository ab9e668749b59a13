import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, it } from 'vitest';
import { createHistory } from '../../../electron/history/history';
import { RecordingWriter } from '../../../electron/recording/writer';
import { BatchBuilder } from '../../../shared/can/batch';
import { Flag } from '../../../shared/can/frame';
import { NO_ANALYSIS } from '../../../shared/workspace/workspace';

const folder = mkdtempSync(join(tmpdir(), 'pitwall-history-'));
afterAll(() => rmSync(folder, { recursive: true }));

const messages = [
  { id: '0x10', desc: 'Pack', points: [{ size: 8 }], fields: [{ name: 'Volts', values: [1] }] },
  { id: '0x20', desc: 'Cell', points: [{ size: 16 }, { size: 8 }], fields: [{ name: 'Cell/{1}', values: [2] }] },
];
const definitions = [{ path: 'car.json', content: Buffer.from(JSON.stringify(messages)) }];
const SERIES = ['Volts', 'Volts (sent)', 'Cell/0', 'Cell/1', 'Cell/2'];

let files = 0;
/** Frame n has the time n ms. The last slice stays in the tail. */
function record(frames, framesPerSlice) {
  const path = join(folder, `${files++}.pitwall`);
  const writer = new RecordingWriter(path, null);
  writer.setBuses([{ name: 'can0', binding: null }]);
  const batch = new BatchBuilder();
  frames.forEach(({ id, flags, data }, row) => {
    batch.add(row * 1000, 0, id, flags, Uint8Array.from(data));
    if ((row + 1) % framesPerSlice !== 0) return;
    writer.append(batch.take());
    writer.seal();
  });
  writer.append(batch.take());
  const history = createHistory();
  history.setDefinitions(definitions);
  history.open({ path, live: true, source: 'disk', bindings: new Map(), analysis: NO_ANALYSIS });
  return { history, close: () => [history, writer].forEach((part) => part.close()) };
}

const byte = fc.nat(255);
const anyFrame = fc.oneof(
  { weight: 8, arbitrary: byte.map((value) => ({ id: 0x10, flags: 0, data: [value], series: 'Volts', value })) },
  {
    weight: 1,
    arbitrary: byte.map((value) => ({ id: 0x10, flags: Flag.Sent, data: [value], series: SERIES[1], value })),
  },
  { weight: 3, arbitrary: fc.constant({ id: 0x10, flags: 0, data: [] }) },
  { weight: 1, arbitrary: fc.constant({ id: 0x10, flags: Flag.Remote, data: [0] }) },
  { weight: 1, arbitrary: fc.constant({ id: 0x99, flags: 0, data: [1] }) },
  {
    weight: 6,
    arbitrary: fc.tuple(fc.nat(2), byte).map(([cell, value]) => {
      return { id: 0x20, flags: 0, data: [0, cell, value], series: `Cell/${cell}`, value };
    }),
  },
);

it('answers every seek, in any order, as a plain search of the frames does', () => {
  const frames = fc.array(anyFrame, { minLength: 300, maxLength: 700 });
  const property = fc.property(
    frames,
    fc.integer({ min: 8, max: 30 }),
    fc.array(fc.nat(700), { minLength: 12 }),
    check,
  );
  fc.assert(property, { seed: 7, numRuns: 15 });

  function check(frames, framesPerSlice, seeks) {
    const { history, close } = record(frames, framesPerSlice);
    for (const row of seeks) {
      const [at, past] = [row * 1000, frames.slice(0, row + 1)];
      const texts = history.readings({ at, series: SERIES }).map((reading) => reading?.text);
      expect(texts).toEqual(SERIES.map((id) => past.findLast((frame) => frame.series === id)?.value.toString()));

      const { rows } = history.framesById({ at, filter: '', first: 0, count: 50 });
      expect(rows.reduce((sum, { traffic }) => sum + traffic.count, 0)).toBe(past.length);

      const cells = frames.flatMap((frame, index) => (frame.id === 0x20 ? [index] : []));
      const page = history.framesInOrder({ at, filter: 'cell', first: null, count: 5 });
      expect([page.total, page.cursor]).toEqual([cells.length, cells.filter((index) => index <= row).length - 1]);
      expect(page.rows.map(({ key }) => Number(key))).toEqual(cells.slice(page.first, page.first + 5));
    }
    history.traces({ series: SERIES, from: 0, to: 7e5, columns: 700 }).forEach(({ value }, index) => {
      const wanted = frames.filter((frame) => frame.series === SERIES[index]).map((frame) => frame.value);
      expect([...value].filter((number) => !Number.isNaN(number))).toEqual(wanted);
    });
    close();
  }
});

it('marks a value stale once its next is overdue', () => {
  const { history, close } = record(Array(10).fill({ id: 0x10, flags: 0, data: [1] }), 100);
  expect([1e4, 1e6].map((at) => history.readings({ at, series: ['Volts'] })[0].stale)).toEqual([false, true]);
  close();
});

it('bounds the series that a noisy index creates', () => {
  const noise = Array.from({ length: 5000 }, (_, n) => ({ id: 0x20, flags: 0, data: [n >> 8, n & 255, 1] }));
  const { history, close } = record(noise, 1000);
  expect(history.seriesList({ at: 1e9, known: 0 })).toHaveLength(1 + 4096);
  close();
});
