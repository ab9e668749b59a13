import { expect, it } from 'vitest';
import { cellGrid } from '../../../shared/analysis/cell-grid';
import { simulatedPaths } from '../../../shared/simulate/indexes';
import { Simulator } from '../../../shared/simulate/simulator';
import { catalogOf, dbc, sg } from '../../support/catalogs';

const walk = (min, max, step = 1) => ({ size: 8, sim: { min, max, inc_min: step, inc_max: step, round: true } });
const cells = (id, points, ...names) => ({
  id,
  sim_freq: 1,
  points: [...points, { size: 8 }],
  fields: names.map((name) => ({ name, unit: 'V', values: [points.length + 1] })),
});

it('comes to every cell that the rules allow, once in each round', () => {
  const points = [
    walk(0, 3),
    walk(0, 4, 2),
    {
      size: 8,
      sim: {
        options: [
          [1, 0.9],
          [7, 0.1],
          [9, 0],
        ],
      },
    },
  ];
  const frames = [];
  const simulator = new Simulator(catalogOf(cells('0x1', points, 'C/{1}/A/{2}', 'C/{1}/B/{3}')));
  simulator.run(24_000, (time, bus, id, flags, data) => frames.push([...data]));
  const visited = (place, from, to) =>
    frames
      .slice(from, to)
      .map((data) => `${data[0]}/${data[place]}`)
      .sort();
  const all = (numbers) => [0, 1, 2, 3].flatMap((row) => numbers.map((number) => `${row}/${number}`));
  expect([visited(1, 0, 12), visited(1, 12, 24)]).toEqual([all([0, 2, 4]), all([0, 2, 4])]);
  expect(visited(2, 8, 16)).toEqual(all([1, 7]));
});

it('goes through all pages of a message without a period in two seconds', () => {
  const pages = Array.from({ length: 20 }, (_, page) => sg(`Cell${page} m${page}`, '8|8'));
  const seen = new Set();
  new Simulator(dbc('BO_ 1 Cells: 2 N', sg('Page M', '0|8'), ...pages)).run(2e6, (time, bus, id, flags, data) =>
    seen.add(data[0]),
  );
  expect(seen.size).toBe(20);
});

it('expects no cell that the rules leave out, unless the car shows that they are not its own', () => {
  const { messages } = catalogOf(
    cells('0x1', [walk(0, 1), walk(0, 1)], 'C/{1}/{2}'),
    cells('0x2', [walk(0, 1)], 'C/{1}/4'),
  );
  const expected = (...members) => cellGrid(members, simulatedPaths(messages)).cells.map(({ id }) => id.slice(2));
  expect(expected('C/0/0', 'C/0/4', 'C/1/1')).toEqual(['0/0', '0/1', '0/4', '1/0', '1/1', '1/4']);
  expect(expected('C/0/0', 'C/0/4', 'C/1/1', 'C/1/2')).toHaveLength(10);
});
