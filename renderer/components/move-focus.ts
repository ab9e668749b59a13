import type { KeyboardEvent } from 'react';

/** For a grid of buttons that is one stop for Tab: the arrows move within it. */
export function moveFocus({ key, target, currentTarget }: KeyboardEvent): void {
  const cells = [...currentTarget.querySelectorAll('button')];
  const [place, step] = [cells.findIndex((cell) => cell === target), /Left|Up/.test(key) ? -1 : 1];
  if (place < 0 || !key.startsWith('Arrow')) return;
  const ahead = step > 0 ? cells.slice(place + 1) : cells.slice(0, place).reverse();
  const leftOf = (cell: Element) => Math.round(cell.getBoundingClientRect().left);
  ahead.find((cell) => /Left|Right/.test(key) || leftOf(cell) === leftOf(cells[place]!))?.focus();
}
