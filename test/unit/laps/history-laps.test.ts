import { expect, it } from 'vitest';
import { LapTally } from '../../../shared/laps/measures';
import { LapSignal } from '../../../shared/laps/signal-laps';
import { DEFAULT_LAP_SETTINGS } from '../../../shared/workspace/workspace';
import { filesOf, historyOf } from '../../support/history';
import { byTime, every, gps, pack } from '../../support/race-car';
import { atPace, drive, fixesOf, lineOf, START_LINE, TRACKS } from '../../support/tracks';

const VOLTS = 'MAIN/pack/voltage';
const AMPS = 'MAIN/pack/current';

function tableOf(history, settings = {}) {
  for (;;) {
    const table = history.laps({ settings: { ...DEFAULT_LAP_SETTINGS, ...settings } });
    if (!table.isRough) return table;
  }
}

const driven = drive(TRACKS.oval, [0.9, 1, 0.8].map(atPace));
/** The voltage falls by 0.1 V a second, at 90 A. */
const RUN = byTime(
  fixesOf(driven).map(({ time, latitude, longitude }) => [Math.round(1000 * time), gps(latitude, longitude)]),
  every(100, 50, 1000 * driven.end, (ms) => pack(400 - ms / 10_000, 90)),
);

it('gives a growing run the same laps as the whole of it, with the gap of the current lap at its spot', () => {
  const middle = RUN.findIndex(([ms]) => ms > 1000 * driven.starts[2] + 10_000);
  const { history, append } = historyOf([]);
  for (let first = 0; first < middle; first += 130) {
    append(RUN.slice(first, Math.min(middle, first + 130)));
    tableOf(history);
  }
  const { laps, best } = tableOf(history, { start: START_LINE });
  expect([laps.map(({ kind }) => kind), best]).toEqual([['out', 'timed', 'timed', 'current'], 2]);
  // At 0.8 of the pace, a fifth of the time is lost. The path ends 0.8 s before the run.
  expect(Math.abs(laps.at(-1).liveGap / 1e6 - 0.2 * 9.2)).toBeLessThan(0.15);
  append(RUN.slice(middle));
  expect(tableOf(history)).toEqual(tableOf(historyOf(RUN, {}, 1000).history));
});

it('works out each kind of column, and offers energy', () => {
  const { history } = historyOf(RUN, {}, 200);
  const { energyColumn } = tableOf(history);
  const columns = [
    ...['min', 'max', 'mean', 'change'].map((measure) => ({ measure, series: VOLTS })),
    { measure: 'integral', series: AMPS },
    energyColumn,
    { measure: 'max', series: 'Gone' },
  ];
  const table = tableOf(history, { start: START_LINE, columns });
  const { start, end, values, sectors } = table.laps[2];
  const seconds = (end - start) / 1e6;
  const [high, low] = [start, end].map((time) => 400 - time / 1e7);
  const expected = [low, high, (low + high) / 2, low - high];
  expected.forEach((value, column) => expect(Math.abs(values[column].value - value)).toBeLessThan(0.11));
  expect(values[4].value).toBeCloseTo(90 * seconds, 6);
  expect(values[5].value).toBeCloseTo((90 * expected[2] * seconds) / 3.6e6, 4);
  expect(values[6]).toBeNull();
  expect(table.columns.map(({ unit }) => unit)).toEqual(['V', 'V', 'V', 'V', 'A·s', 'kWh', '']);
  expect(sectors.reduce((a, b) => a + b)).toBe(end - start);
});

it('integrates up to the ends of a lap, and not across a gap, which it reports', () => {
  const tallyOf = (times) => {
    const tally = new LapTally(1.05e6, 9.05e6);
    for (const tenth of times) tally.add(1e5 * tenth, tenth / 10);
    return tally;
  };
  const all = Array.from({ length: 100 }, (_, tenth) => tenth);
  expect(tallyOf(all)).toMatchObject({ integral: expect.closeTo((9.05 ** 2 - 1.05 ** 2) / 2, 9), hasGap: false });
  expect(tallyOf(all.filter((tenth) => tenth <= 40 || tenth >= 60))).toMatchObject({
    integral: expect.closeTo(30.4, 9),
    hasGap: true,
  });
});

it('times a run at its own line if the line of the workspace is on another track, and says so', () => {
  const { history } = historyOf(RUN);
  const table = tableOf(history, { start: lineOf([50_000, 10], [50_000, -10]) });
  expect(table.laps).toEqual(tableOf(history).laps);
  expect(table.advice).toMatch(/is 49.9 km from this run, so Pitwall has chosen another/);
});

it.each([
  [{}, [[0, pack(400)]], 'MAIN/gps/latitude and MAIN/gps/longitude have given no position'],
  [{}, every(100, 0, 2000, () => gps(0, 0)), 'without a fix sends 0, 0'],
  [{}, every(100, 0, 2000, (ms) => gps(120, ms / 1e6)), 'are not in degrees'],
  [{}, RUN.slice(0, 200), 'has not passed the same place twice'],
  [{ start: lineOf([0, 25], [0, 35]) }, RUN, 'has not crossed the start line'],
  [{ source: 'signal' }, RUN, 'Choose the signal of a beacon'],
  [{ source: 'markers' }, RUN, 'has no markers'],
])('says why there are no laps (%#)', (settings, timed, advice) => {
  expect(tableOf(historyOf(timed).history, settings)).toMatchObject({
    laps: [],
    advice: expect.stringContaining(advice),
  });
});

it.each([
  ['a beacon that flickers', [0, 1, 0, 1, 0, 0, 0, 0, 1, 1, 1, 1, 1, 0, 1], [1, 8, 14]],
  ['an analogue beacon', [0.2, 0.1, 4.8, 4.9, 0.3, 0.1, 0.2, 0.4, 4.7, 0.1], [2, 8]],
  ['a counter that wraps', [1, 1, 2, 2, 2, 3, 3, 3, 0, 0, 0, 1], [2, 5, 8, 11]],
  ['a counter that reads 0 for a moment', [2, 3, 3, 3, 3, 0, 3, 3, 3, 4], [1, 9]],
  ['a counter that is reset', [3, 4, 4, 4, 5, 5, 5, 0, 0, 0, 1], [1, 4, 10]],
])('starts laps by %s', (_name, value, seconds) => {
  const signal = new LapSignal();
  signal.add({ time: value.map((_, second) => 1e6 * second), value });
  expect(signal.crossings.map(({ time }) => time / 1e6)).toEqual(seconds);
});

it('marks the lap start of a counter that was silent as estimated', () => {
  const signal = new LapSignal();
  const tenths = Array.from({ length: 200 }, (_, tenth) => tenth).filter((tenth) => tenth < 90 || tenth > 120);
  signal.add({ time: tenths.map((tenth) => 1e5 * tenth), value: tenths.map((tenth) => Math.floor(tenth / 50)) });
  expect(signal.crossings.filter(({ isEstimated }) => isEstimated).map(({ time }) => time)).toEqual([12.1e6]);
});

it('takes laps from a counter and distance from the speed, and compares by that, in a car without GPS', () => {
  const dbc = 'BO_ 16 Dash: 2 N\n SG_ Lap : 0|8@1+ (1,0) [0|0] "" N\n SG_ VehicleSpeed : 8|8@1+ (1,0) [0|0] "km/h" N';
  // 200 m: first at 72 km/h, and then at half of that for its second half.
  const frameAt = (ms) =>
    `010#0${[1000, 11_000, 26_000].filter((start) => ms >= start).length}${ms >= 16_000 ? '24' : '48'}`;
  const { history } = historyOf(every(20, 0, 28_000, frameAt), {}, 200, { files: filesOf({ 'car.dbc': dbc }) });
  expect(tableOf(history).advice).toContain('No GPS position was found');
  const settings = { ...DEFAULT_LAP_SETTINGS, source: 'signal', signal: 'car/Dash/Lap', sectors: 2 };
  const laps = tableOf(history, settings).laps.filter(({ isComplete }) => isComplete);
  expect(
    laps.map(({ distance, sectors }) => [Math.round(distance), sectors.map((time) => Math.round(time / 1e5) / 10)]),
  ).toEqual([
    [200, [5, 5]],
    [200, [5, 10]],
  ]);
  const { match } = history.compareLaps({ settings, lap: 2, referenceLap: 1 });
  const { referenceTime } = match.find(({ time }) => time === 21e6);
  expect(referenceTime / 1e6).toBeCloseTo(8.5, 1);
});
