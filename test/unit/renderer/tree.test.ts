import { expect, it } from 'vitest';
import { buildTree, visibleRows } from '../../../renderer/panels/signals/tree';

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
