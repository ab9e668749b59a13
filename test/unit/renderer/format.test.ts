import { expect, it } from 'vitest';
import { formatTime } from '../../../renderer/components/format';

it.each([
  [59_999_999, 3, '0:59.999'],
  [61_000_042, 6, '1:01.000042'],
  [3_725_000_000, 0, '1:02:05'],
  [-1_500_000, 1, '-0:01.5'],
])('writes %d µs with %d decimals as %s', (time, decimals, text) => {
  expect(formatTime(time, decimals)).toBe(text);
});
