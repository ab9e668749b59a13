import { expect, it } from 'vitest';
import { FrameDecoder } from '../../../shared/codec/frame-decoder';
import { Simulator } from '../../../shared/simulate/simulator';
import { catalogOf, dbc, load, sg } from '../../support/catalogs';
import { RACE_CAR } from '../../support/race-car';
import { board, car, signal, tx } from '../../support/per';

/** The values of each channel in a minute. */
function run(catalog) {
  const simulator = new Simulator(catalog);
  const frames = new FrameDecoder(
    catalog,
    simulator.buses.map((name) => ({ name, binding: null })),
  );
  const series = {};
  simulator.run(60e6, (time, bus, id, flags, data) => {
    for (const { name, values } of frames.decoderOf(frames.messageOf(time, bus, id, flags)).channelValues(data))
      (series[name] ??= []).push(values[0]);
  });
  return series;
}

const distinct = (values) => [...new Set(values)].sort((a, b) => a - b);

it.each([
  ['0|16@1-', '(-0.1,5) [-20.05|30.05] "Nm"', '', -20.05, 30.05],
  ['7|32@0+', '(1,0) [1000|2000] ""', 'SIG_VALTYPE_ 1 X : 1;', 1000, 2000],
  ['0|64@1+', '(1,0) [0|0] ""', 'SIG_VALTYPE_ 1 X : 2;', 0, 100],
  ['0|16@1+', '(0.1,-40) [0|0] "degC"', 'VAL_ 1 X 65535 "None" 65534 "Error";', 15, 85],
  ['0|64@1+', '(1,0) [0|1.8E+019] ""', '', 0, 10_000],
])('moves %s %s smoothly inside its range, at its period', (bits, rest, statement, lowest, highest) => {
  const { X } = run(dbc('BO_ 1 A: 8 N', sg('X', bits, rest), 'BA_ "GenMsgCycleTime" BO_ 1 20;', statement));
  expect(X).toHaveLength(3000);
  const [least, most] = [Math.min(...X), Math.max(...X)];
  expect([least >= lowest, most <= highest, most - least > (highest - lowest) / 4]).toEqual([true, true, true]);
  expect(Math.max(...X.slice(1).map((value, index) => Math.abs(value - X[index])))).toBeLessThan(
    (highest - lowest) / 50,
  );
});

it('visits every page and label, once a second without a period', () => {
  const { Page, A, B } = run(
    dbc(
      'BO_ 1 A: 8 N',
      sg('Page M', '0|8'),
      sg('A m3', '8|8'),
      sg('B m200', '8|8'),
      sg('Over', '0|4'),
      'VAL_ 1 A 10 "a" 90 "b";',
    ),
  );
  expect([Page.length, distinct(Page), distinct(A), B.length]).toEqual([60, [3, 200], [10, 90], 30]);
});

it("keeps PER's reserved bits 0", () => {
  const { on, reserved } = run(
    load(car([board('A', { tx: [tx('m', { signals: [signal('on', 'bool'), signal('reserved')] })] })])),
  );
  expect([distinct(on), distinct(reserved)]).toEqual([[0, 1], [0]]);
});

it('runs the 2024 generations, which have no rules, but follows the rules of current files', () => {
  const old = { id: '0x1', fields: [{ name: 'Cell', topic_append: true, points: [{ size: 8 }, { size: 8 }] }] };
  const current = (id, sim_freq) => ({
    id,
    sim_freq,
    points: [{ size: 8, default: 4 }],
    fields: [{ name: id, values: [1] }],
  });
  const series = run(catalogOf(old, current('0x2', 100), current('0x3', null)));
  expect(Object.keys(series).filter((name) => name.startsWith('Cell/'))).toHaveLength(8);
  expect([distinct(series['0x2']), series['0x3']]).toEqual([[4], undefined]);
});

it('takes a message with its own indexes through each cell in turn, at the voltage of a cell', () => {
  const cells = [];
  new Simulator(load(RACE_CAR), { only: [0x101] }).run(6.4e6, (_time, _bus, _id, _flags, [low, high, module, cell]) => {
    cells.push(8 * module + cell);
    expect(Math.abs(256 * high + low - 3600)).toBeLessThan(600);
  });
  expect(cells).toEqual([...Array(64).keys()]);
});
