import { expect, it } from 'vitest';
import { historyOf } from '../../support/history';
import { byTime, every, faultEvent, faultSync, gps, imu, pack } from '../../support/race-car';

const [VOLTS, AMPS] = ['MAIN/pack/voltage', 'MAIN/pack/current'];
const ramp = () =>
  historyOf(
    every(10, 0, 2000, (ms) => pack(ms / 100, -5)),
    {},
    30,
  ).history;

it('takes the samples between two times, both included, and spells them by their scale', () => {
  const history = ramp();
  for (let asked = 0; asked < 2; asked++) {
    expect(history.statistics({ series: [VOLTS, 'none'], range: { from: 250_000, to: 1e6 } })).toMatchObject([
      { count: 76, minTime: 250_000, maxTime: 1e6, texts: { min: '2.5', max: '10.0', mean: '6.25' } },
      null,
    ]);
  }
  expect(history.statistics({ series: [VOLTS] })).toMatchObject([
    { count: 200, min: 0, max: 19.9, maxTime: 1_990_000 },
  ]);
  expect(history.statistics({ series: [AMPS] })).toMatchObject([{ minTime: 0, maxTime: 0 }]);
});

it('puts a value on an edge into the bin that starts there, and gives whole numbers whole bins', () => {
  const history = ramp();
  expect(history.histogram({ series: VOLTS, bins: 100 })).toMatchObject({
    start: 0,
    width: 0.2,
    counts: Array(100).fill(2),
  });
  expect(history.histogram({ series: AMPS, bins: 100 })).toMatchObject({ start: -5, width: 1, counts: [200] });
});

it('pairs by time, and not with a stale value', () => {
  const timed = byTime(
    every(100, 0, 2000, (ms) => pack(ms / 100, ms / 10)),
    every(100, 150, 500, (ms) => imu(ms / 1000, 0)),
  );
  const { x, y, color, count } = historyOf(timed, {}, 3).history.pairs({ x: VOLTS, y: 'MAIN/imu/X_axis', color: AMPS });
  expect([count, [...x], [...y], [...color]]).toEqual([
    6,
    [2, 3, 4, 5, 6, 7],
    [0.15, 0.25, 0.35, 0.45, 0.45, 0.45],
    [20, 30, 40, 50, 60, 70],
  ]);
});

it('keeps a whole track, though the GPS had no fix at first', () => {
  const timed = every(100, 0, 5000, (ms) => (ms < 1000 ? gps(0, 0) : gps(48 + ms / 1e7, 9)));
  const pairs = historyOf(timed).history.pairs({ x: 'MAIN/gps/longitude', y: 'MAIN/gps/latitude', skipsOrigin: true });
  expect([pairs.x.length, pairs.y[0]]).toEqual([40, 48.0001]);
});

it('counts the changes of each bit, and reads bits that no definition names', () => {
  const timed = byTime(
    every(1, 0, 16, (n) => `555#0${n.toString(16)}FFFE`),
    [
      [5, '555#F00000 T'],
      [6, '00000555#F00000'],
    ],
  );
  const { history } = historyOf(timed, {}, 5);
  const { frames, changes, data } = history.bitActivity({ bus: 'can0', id: 0x555, extended: false, at: 9000 });
  expect([frames, [...changes], [...data]]).toEqual([16, [15, 7, 3, 1, ...Array(20).fill(0)], [9, 255, 254]]);
  const series = ['0+4', '8+16', '15+16 big', '15+16 big signed', '24+1'].map((bits) => `Bits/can0/555/${bits}`);
  expect(history.readings({ at: 9000, series }).map((reading) => reading?.text)).toEqual([
    '9',
    '65279',
    '65534',
    '-2',
    undefined,
  ]);
});

it('follows faults through their events and syncs, and knows nothing of a silent node', () => {
  const { history, episodes } = historyOf(
    byTime(
      every(100, 500, 3000, (ms) => faultSync(ms > 1050 && ms < 2000 ? 1 : 0)),
      [
        [1050, faultEvent(0, 61, 1)],
        [1950, faultEvent(0, 40, 0)],
        [2500, `${faultSync(3)} T`],
        [5000, faultEvent(1, 7, 1)],
      ],
      every(100, 0, 6000, () => pack(1)),
    ),
  );
  expect(episodes(5900).faults).toEqual([
    { name: 'overheat', priority: 'fatal', cause: 'BMS: Pack too hot (value 61)', from: 1.05e6, to: 1.95e6 },
    { name: 'leak', priority: 'error', cause: 'BMS: leak! (value 7)', from: 5e6, to: 5.25e6 },
  ]);
  const rowsAt = (ms) => history.faults({ at: 1000 * ms, end: 6e6, columns: 12 });
  expect(
    [400, 1000, 1050, 2500, 3200, 5100].map((ms) =>
      rowsAt(ms)
        .map(({ state }) => state)
        .join(),
    ),
  ).toEqual([
    ...['unknown,unknown', 'clear,clear', 'latched,clear', 'clear,clear', 'unknown,unknown', 'unknown,latched'],
  ]);
  expect(rowsAt(2500)[0]).toMatchObject({
    count: 1,
    latchedAt: 1.05e6,
    trigger: 61,
    strip: Uint8Array.of(1, 0, 2, 2, 0, 0, 1, 1, 1, 1, 1, 1),
  });
});
