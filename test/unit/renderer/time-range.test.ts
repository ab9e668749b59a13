import { expect, it } from 'vitest';
import { including, panned, ticksIn, timeAt, within, wrapped, zoomed } from '../../../renderer/state/time-range';

const range = { from: 10e6, to: 20e6 };

it('keeps the time under the pointer still while zooming', () => {
  expect(zoomed(range, 0.5, 0.2)).toEqual({ from: 11e6, to: 16e6 });
  expect(timeAt(zoomed(range, 3, 0.2), 0.2)).toBe(12e6);
});

it('never zooms to nothing', () => {
  expect(zoomed(range, 0, 0)).toEqual({ from: 10e6, to: 10.001e6 });
});

it('moves only when the cursor leaves', () => {
  expect(including(range, 15e6)).toBe(range);
  expect(including(range, 21e6)).toEqual({ from: 11e6, to: 21e6 });
  expect(including(range, 4e6)).toEqual({ from: 4e6, to: 14e6 });
});

it('stops a pan at the end of the recording', () => {
  expect(within(panned(range, 2), { from: 0, to: 25e6 })).toEqual({ from: 15e6, to: 25e6 });
});

it('starts with a recording that is shorter than the view', () => {
  expect(within(range, { from: 0, to: 3e6 })).toEqual({ from: 0, to: 10e6 });
});

it('goes round a loop, and starts it afresh from outside', () => {
  expect([15, 20, 23, 5, 99].map((time) => wrapped({ from: 10, to: 20 }, time))).toEqual([15, 20, 13, 10, 10]);
});

it('puts ticks where the clock reads a round time', () => {
  expect(ticksIn({ from: 0, to: 12 }, 5, 0)).toEqual([0, 5, 10]);
  expect(ticksIn({ from: 0, to: 12 }, 5, 1003)).toEqual([2, 7, 12]);
});
