import { expect, it } from 'vitest';
import { loadCatalog } from '../../../shared/dialects/load-catalog';

function load(point, unit) {
  const message = { id: '0x1', points: [{ size: 8, ...point }], fields: [{ name: 'Heat', unit, values: [1] }] };
  return loadCatalog([{ path: 'car.json', content: Buffer.from(JSON.stringify([message]), 'latin1') }]);
}

it('reads a formatter in any case, and with blanks around it', () => {
  for (const point of [{ format: ' Divide10' }, { formatter: { key: 'DIVIDE ', arg: 10 } }]) {
    expect(load(point, 'C').messages[0].signals[0]).toMatchObject({ role: 'value', divisor: 10 });
  }
});

it('warns of text that may be in another code page, but not of a degree sign', () => {
  expect(load({}, '°C').diagnostics).toEqual([]);
  expect(load({}, '\xe2\xee\xeb\xfc\xf2').diagnostics).toMatchObject([{ severity: 'warning', rule: 'encoding' }]);
});
