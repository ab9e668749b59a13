import { expect, it } from 'vitest';
import { formatOnTimeline, formatTime } from '../../../shared/text/time';

it.each([
  [59_999_999, 3, '0:59.999'],
  [61_000_042, 6, '1:01.000042'],
  [3_725_000_000, 0, '1:02:05'],
  [-1_500_000, 1, '-0:01.5'],
])('writes %d µs with %d decimals as %s', (time, decimals, text) => {
  expect(formatTime(time, decimals)).toBe(text);
});

it("tells clock time in this computer's zone", () => {
  expect(formatOnTimeline(1_700_000_000e6, 61_250_999, 3)).toBe('23:14:21.250');
});
