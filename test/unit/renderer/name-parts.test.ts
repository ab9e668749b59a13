import fc from 'fast-check';
import { expect, it } from 'vitest';
import { shortNames } from '../../../renderer/components/format';
import { nameParts } from '../../../renderer/components/name-parts';

/** Each name once all its shared text has given way. */
const shortest = (names: string[]) =>
  names.map((name) =>
    nameParts(name, names)
      .map(({ text, shrinks }) => (shrinks === 'first' || shrinks === 'second' ? '…' : text))
      .join(''),
  );

const CORNERS = ['FrontLeft', 'FrontRight', 'RearLeft', 'RearRight'];

it.each([
  ['SuspensionTravel%', '…%'],
  ['%SuspensionTravel', '%…'],
  ['Suspension%TravelFiltered', '…%…'],
  ['Chassis/Wheels/%/Speed', '…/%…'],
])('keeps the corner of %s', (long, short) => {
  expect(shortest(CORNERS.map((corner) => long.replace('%', corner)))).toEqual(
    CORNERS.map((corner) => short.replace('%', corner)),
  );
});

it('keeps whole numbers, and the end of a name that another one starts with', () => {
  expect(shortest(['cell_voltage_10_raw', 'cell_voltage_11_raw'])).toEqual(['…_10_raw', '…_11_raw']);
  expect(shortest(['Pack Voltage', 'Pack Voltage (sent)'])).toEqual(['…', '… (sent)']);
});

it('cuts a name in no more places than it must, among names that are nothing like it', () => {
  const names = [...CORNERS.map((corner) => `SuspensionDamper${corner}Travel`), 'State of charge', 'SuspensionMode'];
  expect(shortest(names).slice(0, 4)).toEqual(CORNERS.map((corner) => `…${corner}…`));
});

it('cuts the folders of a path before its last level', () => {
  expect(nameParts('BMS/Pack/StateOfChargeEstimate', [])).toEqual([
    { text: 'BMS/Pack', shrinks: 'first' },
    { text: '/StateOfChargeEstimate', shrinks: 'second' },
  ]);
});

it('loses no letter, and leaves different names different', () => {
  const word = fc.constantFrom('Front', 'Left', 'Wheel', 'speed', 'AMK', '_', '/', ' ', '1', '12', 'Ü', '电压', '🏁');
  const name = fc.array(word, { minLength: 1, maxLength: 7 }).map((words) => words.join(''));
  const property = fc.property(fc.uniqueArray(name, { maxLength: 8 }), (names) => {
    for (const one of names) expect(nameParts(one, names).reduce((all, { text }) => all + text, '')).toBe(one);
    expect(new Set(shortest(names)).size).toBe(names.length);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

it('gives a tile more of its path only if another has the same short name', () => {
  expect(shortNames(['BMS/Alpha/1/Volts/2', 'BMS/Beta/1/Volts/2', 'BMS/Pack/Volts', 'BMS/Pack/Volts'])).toEqual([
    'Alpha/1/Volts/2',
    'Beta/1/Volts/2',
    'Pack/Volts',
    'Pack/Volts',
  ]);
});

it('leaves the folder out of a long name that differs without it', () => {
  expect(shortNames(['Car/Wheels/VehicleSpeed', 'Car/Front/BrakePressure', 'Car/Rear/BrakePressure'])).toEqual([
    'VehicleSpeed',
    'Front/BrakePressure',
    'Rear/BrakePressure',
  ]);
});
