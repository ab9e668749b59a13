import { expect, it } from 'vitest';
import { DropCounter } from '../../../electron/links/socketcan/drop-counter';

it('reports frames that the interface counted and never came, once', () => {
  const drops = new DropCounter(100);
  [1, 2, 3].forEach((time) => drops.noteReceived(time));
  expect([10, 20, 30, 40].map((time) => drops.check(110, time))).toEqual([0, 0, 7, 0]);
});

it('does not take frames that wait in the socket for lost', () => {
  const drops = new DropCounter(0);
  for (let round = 1; round <= 5; round++) {
    expect(drops.check(round, 10 * round)).toBe(0);
    drops.noteReceived(10 * round - 1);
  }
});
