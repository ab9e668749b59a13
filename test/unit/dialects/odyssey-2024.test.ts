import { expect, it } from 'vitest';
import { decode, load, rulesOf } from '../../support/catalogs';

const JSON_2024 = [
  {
    id: '0x80',
    desc: 'Cells',
    fields: [
      { name: 'Spare', unit: '', send: false, points: [{ size: 8 }] },
      {
        name: 'Cell',
        unit: 'V',
        topic_append: true,
        points: [{ size: 8 }, { size: 16, format: 'divide10', final_type: 'f32' }],
      },
      {
        name: 'Accel',
        unit: 'g',
        points: [
          { size: 8, signed: true },
          { size: 16, endianness: 'little' },
        ],
      },
    ],
  },
];

const YAML_2024 = `# The battery
!Messages
msgs:
- !CANMsg
    id: 0x80
    desc: Cells
    fields:
    - !NetField
        name: "Spare"
        unit: ""
        send: no
        points:
        - &byte !CANPoint
            size: 8
    - !NetField
        name: Cell
        unit: V # volts
        topic_append: true
        points:
        - *byte
        - !CANPoint:
            size: 16
            format: divide10
    - !NetField
        name: Accel
        unit: g
        points:
        - { <<: *byte, signed: true }
        - !CANPoint { size: 16, endianness: little }
`;

it.each([
  ['car.json', JSON_2024],
  ['car.yaml', YAML_2024],
])('runs bits through the fields of %s', (path, content) => {
  const catalog = load({ [path]: content });
  expect([decode(catalog, '080#AA070027FF0201'), rulesOf(catalog)]).toEqual([{ 'Cell/7': 3.9, Accel: [-1, 258] }, []]);
});

it('reads all three generations from one folder', () => {
  const catalog = load({
    'a.yaml': YAML_2024,
    'b.json': [
      { ...JSON_2024[0], id: '0x81' },
      { id: '0x82', points: [] },
    ],
  });
  expect([catalog.buses.length, catalog.messages.map(({ id }) => id)]).toEqual([1, [0x80, 0x81, 0x82]]);
});

it('leaves a message out if a field hides how many bits it takes', () => {
  const [spare, ...others] = JSON_2024[0].fields;
  expect(load({ 'car.json': [{ id: '0x80', fields: [{ ...spare, points: 8 }, ...others] }] }).messages).toEqual([]);
});

it('refuses an alias inside its own anchor', () => {
  expect(rulesOf(load({ 'car.yaml': '!Messages\nmsgs: &all [*all]' }))).toEqual(['yaml-syntax']);
});
