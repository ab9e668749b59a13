import { expect, it } from 'vitest';
import { fromDock, toDock } from '../../../renderer/app/dock-layout';

const plot = { kind: 'plot', series: ['A'] };
const through = (layout) =>
  fromDock(toDock(layout, { width: 1000, height: 700 }, (kind) => (kind === 'plot' ? 'Plot' : undefined)));

it.each([
  { panels: [] },
  { panels: [plot, { kind: 'hologram', depth: 3 }], front: 1 },
  {
    column: [
      { size: 30, panels: [plot] },
      {
        size: 70,
        row: [
          { size: 25, panels: [plot] },
          { size: 75, panels: [plot] },
        ],
      },
    ],
  },
])('gives back %j', (layout) => {
  expect(through(layout)).toEqual(layout);
});

it('takes what people write: no sizes, empty parts, and a row in a row', () => {
  const half = { size: 50, panels: [plot] };
  expect(
    through({ row: [{ panels: [plot] }, { column: [] }, { row: [{ panels: [plot] }, { panels: [plot] }] }] }),
  ).toEqual({
    row: [half, { size: 50, row: [half, half] }],
  });
});
