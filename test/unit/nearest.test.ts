import { expect, it } from 'vitest';
import { nearest } from '../../shared/text/nearest';

it.each([
  ['pack_volt', 'pack_voltage'],
  ['pack_colt', 'PACK_COLD'],
  ['speed', undefined],
])('takes %s for %s', (word, meant) => {
  expect(nearest(word, ['PACK_COLD', 'pack_voltage'])).toBe(meant);
});
