import { expect, it } from 'vitest';
import { faultRule, faultSources, offeredFaults } from '../../../shared/analysis/fault-signals';
import { hex, hexBytes } from '../../../shared/can/hex';
import { Simulator } from '../../../shared/simulate/simulator';
import { dbc, load, sg } from '../../support/catalogs';
import { engineWith, filesOf, historyOf } from '../../support/history';
import { every, faultEvent, faultSync, RACE_CAR } from '../../support/race-car';
import { DBC_CAR, ODYSSEY_CAR } from '../../support/starter-cars';

const lastLevel = (path) => path.split('/').at(-1);

it('offers the flags, codes and states that are named like faults', () => {
  expect(offeredFaults(load(DBC_CAR)).map(({ series }) => lastLevel(series))).toEqual([
    'OverTemp',
    'ErrorCode',
    'State',
  ]);
  expect(offeredFaults(load(ODYSSEY_CAR))).toEqual([
    { series: 'AMS/Faults/Critical/Isolation', priority: 'error' },
    { series: 'AMS/Faults/Non-Critical/Fan', priority: 'warning' },
    { series: 'AMS/Chip/{1}/Faults/Link', priority: 'error' },
  ]);
  expect(offeredFaults(load(RACE_CAR))).toEqual([]);
});

it.each([
  ['OverTemp', '', [false, true, true], 'not 0'],
  ['InterlockOk', '', [true, false, false], '0'],
  ['BspdFault_n', '', [true, false, false], '0'],
  ['NoFault', '', [true, false, false], '0'],
  ['Fault', '0 "Fault" 1 "OK"', [true, false, true], 'not OK'],
  ['Fault', '0 "NO_FAULT" 1 "FAULT_SPEED"', [false, true, true], 'not NO_FAULT'],
  ['ErrorCode', '0 "SNA" 1 "No error" 2 "Resolver"', [undefined, false, true], 'not No error'],
  ['ErrorCode', '0 "EAC_ERROR_IDLE" 1 "EAC_ERROR_HANDS_ON" 2 "Other"', [false, true, true], 'not EAC_ERROR_IDLE'],
  ['State', '0 "Idle" 1 "Drive" 2 "Fault"', [false, false, true], 'Fault'],
])('reads the values of %s %s', (name, labels, verdicts, text) => {
  const { messages } = dbc('BO_ 1 M: 1 N', sg(name, '0|2'), labels && `VAL_ 1 ${name} ${labels} ;`);
  const rule = faultRule(faultSources(messages)[0]);
  expect([[0, 1, 2].map(rule.isLatched), rule.text]).toEqual([verdicts, text]);
});

it('follows chosen signals through a recording, with a row for each index', () => {
  const timed = every(50, 0, 2000, (ms) => (ms % 100 ? `016#01${ms > 1000 ? '80' : '00'}` : '016#0000'));
  const faults = offeredFaults(load(ODYSSEY_CAR)).slice(1);
  const { history, episodes } = historyOf(timed, { faults }, 10, { files: filesOf(ODYSSEY_CAR) });
  expect(episodes(2000).faults).toMatchObject([{ name: 'AMS/Chip/1/Faults/Link', from: 1.05e6, to: null }]);
  const statesAt = (ms) =>
    history.faults({ at: 1000 * ms, end: 9e6, columns: 1 }).map(({ fault, state }) => `${fault.name} ${state}`);
  expect(statesAt(1500)).toEqual([
    'AMS/Faults/Non-Critical/Fan unknown',
    'AMS/Chip/0/Faults/Link clear',
    'AMS/Chip/1/Faults/Link latched',
  ]);
  expect(statesAt(3000).at(-1)).toBe('AMS/Chip/1/Faults/Link unknown');
});

it.each([
  ['DBC', DBC_CAR],
  ['PER', RACE_CAR],
])('counts the same faults in the engine as in the history, for a simulated %s car', (_, car) => {
  const catalog = load(car);
  const analysis = { faults: offeredFaults(catalog) };
  const options = { files: filesOf(car) };
  const timed = [];
  new Simulator(catalog).run(20e6, (time, bus, id, flags, data) =>
    timed.push([time / 1000, `${hex(id, 3)}#${hexBytes(data).replaceAll(' ', '')}`]),
  );
  const { history, episodes } = historyOf(timed, analysis, 500, options);
  episodes(20_000);
  const { take } = engineWith(analysis, options);
  const times = Array.from({ length: 20 }, (_, second) => 1000 * second + 550);
  const live = times.map(
    (now) =>
      take(
        timed.filter(([ms]) => ms > now - 1000 && ms <= now),
        now,
      ).faults.latched,
  );
  const rowsAt = (now) => history.faults({ at: 1000 * now, end: 20e6, columns: 1 });
  expect(live).toEqual(times.map((now) => rowsAt(now).filter(({ state }) => state === 'latched').length));
  expect(new Set(live).size).toBeGreaterThan(1);
});

it('keeps a fault of one frame in the engine until it is acknowledged', () => {
  const { engine, take } = engineWith({});
  const first = { name: 'overheat', priority: 'fatal', cause: 'BMS: Pack too hot (value 61)', time: 0, state: 'clear' };
  const timed = [
    [0, faultEvent(0, 61, 1)],
    [1, faultSync(2)],
    [2, `${faultSync(3)} T`],
  ];
  expect(take(timed).faults).toEqual({ latched: 1, names: ['leak'], waiting: 2, first });
  engine.acknowledge({ name: 'An alarm' });
  expect(take([], 3).faults.waiting).toBe(2);
  engine.acknowledge({ onlyFaults: true });
  expect(take([[100, faultSync(2)]]).faults).toEqual({ latched: 1, names: ['leak'], waiting: 0 });
  // A silent node's faults are unknown. One that is still latched afterwards is not new.
  expect(take([], 1000).faults.latched).toBe(0);
  expect(take([[1100, faultSync(3)]]).faults).toMatchObject({ latched: 2, waiting: 1, first: { name: 'overheat' } });
});

it('tells the code of a chosen signal, stays acknowledged through an edit, and forgets what is dropped', async () => {
  const faults = offeredFaults(load(DBC_CAR));
  const { engine, take, set } = engineWith({ faults }, { files: filesOf(DBC_CAR) });
  expect(take([[0, '008#00020001']]).faults.first.cause).toMatch(/^INV: .*ErrorCode \(value Resolver\)$/);
  engine.acknowledge({});
  await set({ faults: faults.slice(1) });
  expect(take([[10, '008#01020001']]).faults).toMatchObject({ latched: 1, waiting: 0 });
  await set({ faults: [] });
  expect(take([[20, '008#01020001']]).faults.latched).toBe(0);
});
