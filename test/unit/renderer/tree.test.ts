import { expect, it } from 'vitest';
import { buildTree, countSeries, startsOpen, visibleRows } from '../../../renderer/panels/signals/tree';

function rowKeys(ids: string[], search = '', closed: string[] = []): string[] {
  const tree = buildTree(
    ids.map((id) => ({ id, unit: '', summary: '', sent: false })),
    search,
  );
  return visibleRows(tree, ({ key }) => !closed.includes(key)).map(({ key }) => key);
}

it('sorts numbers by value', () => {
  expect(rowKeys(['Cell/10', 'Cell/2'])).toEqual(['Cell/', 'Cell/2', 'Cell/10']);
});

it('keeps a topic that is also the start of others', () => {
  expect(rowKeys(['Pack/Volts', 'Pack'])).toEqual(['Pack', 'Pack/', 'Pack/Volts']);
});

it('finds paths that hold every word, in any case and order', () => {
  expect(rowKeys(['Pack/Volts', 'Pack/Amps', 'Cell/Volts'], ' volt PACK')).toEqual(['Pack/', 'Pack/Volts']);
});

it('hides what a closed folder holds', () => {
  expect(rowKeys(['A/B/C', 'D/E'], '', ['A/'])).toEqual(['A/', 'D/', 'D/E']);
});

it('starts a large car closed, but for a lone top folder and the math channels', () => {
  const shown = (ids: string[], isLargeCar: boolean) =>
    visibleRows(
      buildTree(
        ids.map((id) => ({ id })),
        '',
      ),
      (node) => startsOpen(node, isLargeCar),
    ).map(({ key }) => key);
  expect(shown(['A/x/1', 'B/y'], false)).toEqual(['A/', 'A/x/', 'A/x/1', 'B/', 'B/y']);
  expect(shown(['A/x/1', 'B/y'], true)).toEqual(['A/', 'B/']);
  expect(shown(['car/x/1', 'car/y/1', 'Math/m'], true)).toEqual(['car/', 'car/x/', 'car/y/', 'Math/', 'Math/m']);
});

it('counts the series of a folder, and knows the labels beside each row', () => {
  const [folder] = buildTree(
    ['A/x/1', 'A/x/2', 'A/y'].map((id) => ({ id })),
    '',
  );
  expect(countSeries(folder)).toBe(3);
  expect(folder.children[0].labels).toEqual(['x', 'y']);
});
