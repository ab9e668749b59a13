import { expect, it } from 'vitest';
import { COMMAND_WORDS, findItems } from '../../../renderer/app/palette-search';
import { COMMANDS } from '../../../shared/api/commands';

const ITEMS = [
  ...Object.entries(COMMANDS).map(([command, { title }]) => ({ label: title, words: COMMAND_WORDS[command] ?? '' })),
  { label: 'Plot car_dbc/Pack/Voltage' },
];
const found = (search) => findItems(ITEMS, search).map(({ label }) => label);

it.each([
  ['csv', ['Export values…', 'Export frames…', 'Open logs…']],
  ['dbc', ['Load definitions file…', 'Export definitions…']],
  ['export parq', ['Export values…']],
  ['pcan', ['Add a link…']],
])('finds commands by %s', (search, labels) => {
  expect(found(search)).toEqual(expect.arrayContaining(labels));
});

it('puts a label before other words, and those before signals', () => {
  expect(found('save')[0]).toMatch(/^Save/);
  expect(found('dbc').at(-1)).toBe('Plot car_dbc/Pack/Voltage');
  expect(found('voltage')).toEqual(['Plot car_dbc/Pack/Voltage']);
});
