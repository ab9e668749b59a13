import fc from 'fast-check';
import { expect, it } from 'vitest';
import { lanesOf, newLaneName } from '../../../shared/plot/lanes';
import { axisRange, formatTicks, ticksBetween } from '../../../shared/plot/ticks';

it('gives the lowest lane two different labels, a line of text apart, whatever its values', () => {
  const PIXELS = 32;
  const values = fc.tuple(fc.integer(), fc.nat(100_000), fc.integer({ min: -7, max: 2 }));
  const property = fc.property(values, ([lowest, spread, power]) => {
    const [min, max] = axisRange([[lowest * 10 ** power, (lowest + spread) * 10 ** power]]);
    const ticks = ticksBetween(min, max, PIXELS / 18);
    expect(ticks.length).toBeGreaterThanOrEqual(2);
    expect(new Set(formatTicks(ticks)).size).toBe(ticks.length);
    expect((PIXELS * (ticks[1] - ticks[0])) / (max - min)).toBeGreaterThan(15);
  });
  fc.assert(property, { numRuns: 1000 });
});

it('labels the scale of a GPS position with its last digits', () => {
  expect(formatTicks([-84.24031, -84.240305])).toEqual(['….240310', '….240305']);
  expect(formatTicks([1.629e10, 1.631e10])).toEqual(['1629e7', '1631e7']);
  expect(formatTicks([-2e6, 0, 2e6], 5)).toEqual(['-2e6', '0', '2e6']);
});

it('puts series into the lanes of their units, or into the lanes that they were moved to', () => {
  const units = { soc: '%', throttle: '%', volts: 'V', constructor: 'V' };
  const infoOf = (id) => ({ id, unit: units[id], shape: 'line' });
  const idsIn = (moved) => lanesOf(Object.keys(units), infoOf, moved).map(({ series }) => series.map(({ id }) => id));
  expect(idsIn({})).toEqual([
    ['soc', 'throttle'],
    ['volts', 'constructor'],
  ]);
  expect(idsIn({ soc: newLaneName(['%', 'V']) })).toEqual([['soc'], ['throttle'], ['volts', 'constructor']]);
  expect(idsIn({ soc: 'V' })).toEqual([['soc', 'volts', 'constructor'], ['throttle']]);
  expect(newLaneName(['Lane 1', '%'])).toBe('Lane 2');
});
