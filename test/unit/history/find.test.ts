import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { createHistory } from '../../../electron/history/history';
import { RecordingWriter } from '../../../electron/recording/writer';
import { BatchBuilder } from '../../../shared/can/batch';
import { Flag } from '../../../shared/can/frame';
import { NO_ANALYSIS } from '../../../shared/workspace/workspace';
import { scratch } from '../../support/scratch';

const DBC = [
  'BO_ 16 Pack: 2 N',
  ' SG_ Volts : 0|8@1+ (0.1,0) [0|0] "V" N',
  ' SG_ Gear : 8|8@1+ (1,0) [0|0] "" N',
  'VAL_ 16 Gear 1 "Reverse";',
].join('\n');

function historyOf(frames, framesPerSlice = 3, math = []) {
  const path = scratch('run.pitwall');
  const [writer, batch] = [new RecordingWriter(path, null), new BatchBuilder()];
  writer.setBuses([{ name: 'can0', binding: null }]);
  frames.forEach(({ time, id = 0x10, flags = 0, data = [] }, row) => {
    batch.add(time, 0, id, flags, Uint8Array.from(data));
    writer.append(batch.take());
    if ((row + 1) % framesPerSlice === 0) writer.seal();
  });
  writer.close();
  const history = createHistory();
  history.setDefinitions([{ path: 'car.dbc', content: Buffer.from(DBC) }]);
  history.open({ path, live: false, source: 'disk', bindings: new Map(), analysis: { ...NO_ANALYSIS, math } });
  onTestFinished(history.close);
  return history;
}

function find(history, params) {
  const finding = history.find(params);
  return finding && 'resumeAt' in finding ? find(history, { ...params, ...finding }) : (finding?.time ?? null);
}

const isValue = ({ id, flags }) => id === 0x10 && flags === 0;
const QUERIES = {
  '': () => true,
  '11-1F': ({ id, flags }) => id === 0x11 && flags !== Flag.Error,
  error: ({ flags }) => flags === Flag.Error,
  '10#?3 01': ({ id, flags, data }) => id === 0x10 && flags !== Flag.Error && data[0] === 3 && data[1] === 1,
  '#*02': ({ data }) => data.includes(2),
  'volts > 0,15': (frame) => isValue(frame) && frame.data[0] > 1,
  'Pack/Volts=0.3': (frame) => isValue(frame) && frame.data[0] === 3,
  'Gear != reverse': (frame) => isValue(frame) && frame.data[1] !== 1,
  '"Gear" == "Reverse"': (frame) => isValue(frame) && frame.data[1] === 1,
  'Gear (sent) == 2': ({ id, flags, data }) => id === 0x10 && flags === Flag.Sent && data[1] === 2,
};

it('finds what a walk over all frames finds, in both directions, where times tie and step back', () => {
  const frame = fc.record({
    step: fc.integer({ min: -2, max: 5 }),
    id: fc.constantFrom(0x10, 0x10, 0x11),
    flags: fc.constantFrom(0, 0, 0, Flag.Sent, Flag.Error),
    data: fc.tuple(fc.nat(3), fc.nat(2)),
  });
  const property = fc.property(fc.array(frame, { minLength: 20, maxLength: 60 }), fc.nat(80), (steps, at) => {
    let [time, shown] = [10, -Infinity];
    const frames = [{ step: 0, id: 0x10, flags: Flag.Sent, data: [0, 0] }, ...steps].map((made) => ({
      ...made,
      time: (time += made.step),
      shown: (shown = Math.max(shown, time)),
    }));
    const history = historyOf(frames, 12);
    for (const [query, matches] of Object.entries(QUERIES)) {
      const times = frames.filter(matches).map((found) => found.shown);
      expect(
        [false, true].map((backwards) => find(history, { query, at, backwards })),
        query,
      ).toEqual([times.find((found) => found > at) ?? null, times.findLast((found) => found < at) ?? null]);
    }
  });
  fc.assert(property, { numRuns: 25 });
});

it('finds where a condition becomes true, for each series by itself, however the run is sliced', () => {
  const frame = fc.record({ id: fc.constantFrom(0x10, 0x11), data: fc.tuple(fc.nat(3), fc.nat(2)) });
  const run = fc.array(frame, { minLength: 20, maxLength: 50 });
  const property = fc.property(run, fc.integer({ min: 1, max: 9 }), fc.nat(50), (made, framesPerSlice, at) => {
    const frames = made.map((found, time) => ({ ...found, time }));
    const history = historyOf(frames, framesPerSlice, [{ name: 'Double', expression: '2 * Volts', unit: '' }]);
    const onsets = (holds) =>
      frames
        .filter(({ id }) => id === 0x10)
        .filter((found, index, all) => holds(found.data) && !(index > 0 && holds(all[index - 1].data)))
        .map(({ time }) => time);
    const ofVolts = onsets((data) => data[0] > 1);
    const ofEither = [...ofVolts, ...onsets((data) => data[1] > 0)].sort((a, b) => a - b);
    for (const [query, times] of Object.entries({
      'Volts > 0.15': ofVolts,
      'Double > 0.3': ofVolts,
      'Pack/* > 0.15': ofEither,
    })) {
      expect(
        [false, true].map((backwards) => find(history, { query, at, backwards, becomesTrue: true })),
        query,
      ).toEqual([times.find((time) => time > at) ?? null, times.findLast((time) => time < at) ?? null]);
    }
  });
  fc.assert(property, { numRuns: 20 });
});

it.each([
  ['Vols > 1', 'did you mean "Volts"'],
  ['Volts > high', 'A number'],
  ['Gear = Revers', 'did you mean "Reverse"'],
  ['10#ABC', 'Pairs of hex digits'],
])('says what is wrong with %s', (query, reason) => {
  expect(() => historyOf([{ time: 0 }]).find({ query, at: 0, backwards: false })).toThrow(reason);
});

it('tells where frames and errors lie, and leaves a gap inside a slice empty', () => {
  const frames = [0, 1000, 25_000, 95_000, 99_999].map((time) => ({ time, flags: time === 25_000 ? Flag.Error : 0 }));
  const { frames: counts, errors } = historyOf(frames, 4).activity({ from: 0, to: 99_999, columns: 10 });
  expect([counts, errors].map((column) => Array.from(column, Math.round))).toEqual([
    [2, 0, 1, 0, 0, 0, 0, 0, 0, 2],
    [0, 0, 1, 0, 0, 0, 0, 0, 0, 0],
  ]);
});
