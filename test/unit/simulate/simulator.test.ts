import { expect, it } from 'vitest';
import { Simulator } from '../../../shared/simulate/simulator';
import { catalogOf } from '../../support/catalogs';

/** The first byte of each frame in one second. */
function simulate(point, { options = {}, key = undefined, stops = [1e6] } = {}) {
  const simulator = new Simulator(catalogOf({ id: '0x1', key, sim_freq: 1, points: [{ size: 8, ...point }] }), options);
  const values = [];
  for (const stop of stops) simulator.run(stop, (time, bus, id, flags, data) => values.push(data[0]));
  return values;
}

const sweep = { default: 20, sim: { min: 10, max: 30, inc_min: 2, inc_max: 4 } };

it('sweeps from the default, in range, in multiples of the smallest step', () => {
  const values = simulate(sweep);
  expect(values).toHaveLength(1000);
  expect([values[0], Math.min(...values), Math.max(...values)]).toEqual([20, 10, 30]);
  for (const [index, value] of values.slice(1).entries()) expect([0, 2, 4]).toContain(Math.abs(value - values[index]));
});

it('depends on the seed, and not on how it is run', () => {
  expect(simulate(sweep, { stops: [1, 4321, 1e6] })).toEqual(simulate(sweep));
  expect(simulate(sweep, { options: { seed: 2 } })).not.toEqual(simulate(sweep));
});

it('draws options by weight, and saturates one that is too wide', () => {
  const values = simulate({
    sim: {
      options: [
        [1, 0.8],
        [999, 0.2],
        [3, 0],
      ],
    },
  });
  expect(new Set(values)).toEqual(new Set([1, 255]));
  expect(values.filter((value) => value === 1).length / 1000).toBeCloseTo(0.8, 1);
});

it('leaves out a command unless it is named, and holds a default', () => {
  expect(() => simulate({}, { key: 'Go' })).toThrow('nothing to simulate');
  expect(new Set(simulate({ default: 7 }, { key: 'Go', options: { only: [1] } }))).toEqual(new Set([7]));
});
