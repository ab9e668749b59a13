import { symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadDefinitions } from '../../../electron/definitions/load';
import { catalogOf, decode, load, rulesOf, sg, textOf } from '../../support/catalogs';
import { writeFiles } from '../../support/files';
import { board, car, signal, tx } from '../../support/per';
import { scratch } from '../../support/scratch';

const SAMPLES = {
  Odyssey: (name) => ({
    'car.json': [{ id: '0x1', points: [{ size: 8 }], fields: [{ name, unit: '°C', values: [1] }] }],
  }),
  YAML: (name) => ({
    'car.yaml': `!Messages\nmsgs:\n- id: "0x1"\n  fields:\n  - name: ${JSON.stringify(name)}\n    unit: °C\n    points:\n    - size: 8\n`,
  }),
  PER: (name) => car([board(name, { tx: [tx(name, { signals: [signal(name, 'uint8_t', { unit: '°C' })] })] })]),
  DBC: (name) => ({
    'car.dbc': `BO_ 1 Pack: 1 BMS\n${sg('X', '0|8', '(1,0) [0|0] "°C"')}\nBA_ "SystemSignalLongSymbol" SG_ 1 X ${JSON.stringify(name)};\n`,
  }),
};

const SAVINGS = {
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'big-endian UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'UTF-16 without a mark': (text) => Buffer.from(text, 'utf16le'),
  'Windows-1252': (text) => Buffer.from(text, 'latin1'),
  CR: (text) => text.replaceAll('\n', '\r'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
};

describe.each(Object.entries(SAMPLES))('%s', (_, sample) => {
  it.each(Object.entries(SAVINGS))('reads the same in %s', (_, save) => {
    const saved = load(
      Object.fromEntries(Object.entries(sample('Größe')).map(([path, content]) => [path, save(textOf(content))])),
    );
    expect(saved).toEqual(load(sample('Größe')));
    expect(saved).toMatchObject({ messages: [{ channels: [{ unit: '°C' }] }], diagnostics: [] });
  });

  it.each(['__proto__', 'constructor', 'a"]); throw 1; (["', '<b>`${x}`'])('takes %s as a name', (name) => {
    expect(Object.entries(decode(load(sample(name)), '001#07'))).toEqual([[name, 7]]);
  });
});

it.each(['0X1a', '1A', ' 0x001A ', '1Ah', '$1a', '0x00_1A'])('reads the ID %j', (id) => {
  expect(catalogOf({ id, points: [] })).toMatchObject({ messages: [{ id: 26 }], diagnostics: [] });
});

it('reads keywords in any case, and numbers in quotes', () => {
  for (const point of [{ format: ' Divide10' }, { formatter: { key: 'DIVIDE ', arg: '10' } }]) {
    const { messages } = catalogOf({ id: '0x1', points: [{ size: '16', endianness: 'Little', ...point }] });
    expect(messages[0].signals[0]).toMatchObject({ role: 'value', divisor: 10, length: 16, byteOrder: 'little' });
  }
});

it('reads a line in Windows-1252 among lines in UTF-8', () => {
  const content = Buffer.concat([
    Buffer.from(SAMPLES.DBC('X')['car.dbc']),
    Buffer.from('CM_ BO_ 1 "5 \x80";', 'latin1'),
  ]);
  expect(load({ 'car.dbc': content })).toMatchObject({
    messages: [{ description: '5 €', signals: [{ unit: '°C' }] }],
    diagnostics: [],
  });
});

describe('a folder', () => {
  const folderOf = (files) => writeFiles(scratch(), files);
  const text = 'BO_ 1 Pack: 0 BMS';

  it('is searched past a README, backups, hidden files and a loop', () => {
    const litter = [
      'README.md',
      'car.dbc~',
      'car.dbc.bak',
      'car.bak.dbc',
      'deep/CAR - Copy.DBC',
      'deep/CAR copy 2.DBC',
      '#car.dbc#',
      '.#car.dbc',
      '~$car.dbc',
      '.git/car.dbc',
      'node_modules/a/car.dbc',
    ];
    const folder = folderOf({ 'deep/CAR.DBC': text, ...Object.fromEntries(litter.map((name) => [name, text])) });
    symlinkSync(folder, join(folder, 'deep/loop'));
    symlinkSync('nowhere', join(folder, 'gone.dbc'));
    const { files, catalog } = loadDefinitions(folder, join(folder, 'deep'));
    expect([files.map(({ path }) => path), rulesOf(catalog)]).toEqual([[join(folder, 'deep/CAR.DBC')], []]);
  });

  it('says what was expected of an empty folder, and of a file of another kind', () => {
    const folder = folderOf({ 'notes.txt': 'Buy tyres.' });
    for (const path of [folder, join(folder, 'notes.txt')])
      expect(() => loadDefinitions(path)).toThrow(/Pitwall reads Odyssey.*PER.*DBC/);
  });

  it('refuses a file past the limit without reading it', () => {
    const path = join(folderOf({ 'car.dbc': text }), 'car.dbc');
    truncateSync(path, 5 * 2 ** 30);
    expect(() => loadDefinitions(path)).toThrow('over 64 MB');
  });
});
