import { readFileSync } from 'node:fs';
import { delimiter } from 'node:path';
import Ajv from 'ajv';
import { describe, expect, it } from 'vitest';
import { loadDefinitions } from '../../../electron/definitions/load';
import { SCHEMA_NAMES, schemaText } from '../../../shared/dialects/schemas';
import { CARS } from '../../fixtures/cars';
import { load } from '../../support/catalogs';
import { board, signal, tx } from '../../support/per';

const MORE = process.env.PITWALL_MORE_DEFINITIONS?.split(delimiter) ?? [];
const validators = Object.fromEntries(
  SCHEMA_NAMES.map((name) => [name, new Ajv({ allowUnionTypes: true }).compile(JSON.parse(schemaText(name)))]),
);

function schemaOf(path, content) {
  if (Array.isArray(content)) return content.some(({ points }) => points) ? 'odyssey' : 'odyssey-2024';
  return content.types
    ? 'per-types'
    : content.bus_name
      ? 'per-external-node'
      : content.node_name
        ? 'per-node'
        : 'per-buses';
}

describe.each(SCHEMA_NAMES)('%s', (name) => {
  it('ships as it is printed', () =>
    expect(readFileSync(`definitions/schemas/${name}.schema.json`, 'utf8')).toBe(schemaText(name)));

  it('describes every key', () => {
    const undescribed = [];
    JSON.parse(schemaText(name), (key, value) => {
      if (key === 'properties')
        undescribed.push(...Object.keys(value).filter((property) => !value[property].description));
      return value;
    });
    expect(undescribed).toEqual([]);
  });
});

it('takes sound files', () => {
  const onDisk = ['definitions/demo', ...MORE].flatMap((folder) =>
    loadDefinitions(folder).files.filter(({ path }) => path.endsWith('.json')),
  );
  const files = [
    ...Object.entries({ ...CARS.odyssey, ...CARS.per }),
    ...onDisk.map(({ path, content }) => [path, JSON.parse(content)]),
    [
      'loose',
      [
        { desc: 'Only topics', fields: [{ name: 'A' }] },
        { id: '0X1a', sim_freq: null, points: [{ size: 8, formatter: { key: 'divide', arg: '10' } }] },
      ],
    ],
    ['2024', [{ id: '0x1', fields: [{ name: 'A', send: false, points: [{ size: 8, final_type: 'u8' }] }] }]],
  ];
  for (const [path, content] of files) {
    const validate = validators[schemaOf(path, content)];
    expect(validate(JSON.parse(JSON.stringify(content))) || validate.errors, path).toBe(true);
  }
});

it.each([
  ['odyssey', [{ id: '0x1', points: [{ size: 8, singed: true }] }]],
  ['odyssey', [{ id: '0x1', points: [{ size: 0 }] }]],
  ['odyssey', [{ id: '0x1', points: [{ size: 8, sim: { min: 0 } }] }]],
  ['odyssey', [{ id: '0x1' }]],
  ['odyssey', [{ id: 'twelve', points: [] }]],
  ['per-node', board('A', { peripheral: 'CAN9' })],
  ['per-node', board('A', { tx: [tx('m', { msg_priority: 6 })] })],
  ['per-node', board('A', { tx: [tx('m', { signals: [signal('x', 'bool', { scale: 2 })] })] })],
])('refuses with %s what check finds in %j', (name, content) => {
  const files =
    name === 'odyssey'
      ? { 'a.json': content }
      : { 'system/bus_configs.json': CARS.per['system/bus_configs.json'], 'nodes/A.json': content };
  expect([validators[name](content), load(files).diagnostics.length > 0]).toEqual([false, true]);
});

it('is no finding beside the definitions', () => {
  expect(loadDefinitions('definitions').catalog.diagnostics).toEqual([]);
});
