import fc from 'fast-check';
import { expect, it } from 'vitest';
import { cursorLabels, LEFT_MARGIN, RIGHT_MARGIN, tickLabels } from '../../../renderer/panels/plot/time-labels';

const axes = fc.record({
  from: fc.integer({ min: 0, max: 20_000 }).map((seconds) => seconds * 1e6),
  span: fc.double({ min: 3, max: 10.5, noNaN: true }).map((power) => Math.round(10 ** power)),
  columns: fc.integer({ min: 220, max: 1800 }),
  clockEpoch: fc.constantFrom(null, 1_700_000_000_123_456),
  places: fc.array(fc.integer({ min: 0, max: 20 }), { maxLength: 3 }),
});

it('gives a time axis two labels at least, inside the plot and clear of each other, wherever the cursors are', () => {
  const property = fc.property(axes, ({ from, span, columns, clockEpoch, places }) => {
    const axis = { range: { from, to: from + span }, columns, clockEpoch };
    const cursors = places.map((place, index) => ({ kind: `cursor${index}`, time: from + (span * place) / 20 }));
    const ofCursors = cursorLabels(axis, cursors);
    const labels = [...ofCursors, ...tickLabels(axis, ofCursors)].sort((a, b) => a.left - b.left);
    expect(ofCursors).toHaveLength(cursors.length);
    expect(labels.length).toBeGreaterThanOrEqual(2);
    expect(labels[0].left).toBeGreaterThanOrEqual(-LEFT_MARGIN);
    expect(labels.at(-1).left + labels.at(-1).width).toBeLessThanOrEqual(columns + RIGHT_MARGIN);
    labels
      .slice(1)
      .forEach(({ left }, index) => expect(left).toBeGreaterThan(labels[index].left + labels[index].width));
  });
  fc.assert(property, { numRuns: 500 });
});

it('puts the labels of two close cursors to either side, in the order of their times', () => {
  const axis = { range: { from: 0, to: 10e6 }, columns: 1000, clockEpoch: null };
  const [earlier, later] = cursorLabels(axis, [
    { kind: 'cursor', time: 5.01e6 },
    { kind: 'reference', time: 4.99e6 },
  ]);
  expect(earlier).toMatchObject({ kind: 'reference', text: '0:04.990', left: 499 - earlier.width });
  expect(later).toMatchObject({ kind: 'cursor', text: '0:05.010', left: 501 });
});
