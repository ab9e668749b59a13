import { expect, it } from 'vitest';
import { MessageDecoder } from '../../../shared/codec/message-decoder';
import { loadCatalog } from '../../../shared/dialects/load-catalog';
import { catalogOf } from '../../support/catalogs';

function decode(points, fields, hex) {
  const decoder = new MessageDecoder(catalogOf({ id: '0x1', points, fields }).messages[0]);
  return Object.fromEntries(decoder.channelValues(Buffer.from(hex, 'hex')).map(({ name, values }) => [name, values]));
}

it.each([
  [{ size: 16 }, '0102FF', [258]],
  [{ size: 16 }, '01', undefined],
  [{ size: 8, parse: false }, '01', undefined],
  [{ size: 16, signed: true, endianness: 'little' }, 'FEFF', [-2]],
  [{ size: 4, endianness: 'little' }, 'A5', [10]],
  [{ size: 32, ieee754_f32: true, endianness: 'little', format: 'f32' }, '0000C03F', [1.5]],
  [{ size: 8, formatter: { key: 'divide', arg: '10' } }, '03', [0.3]],
  [{ size: 8, format: 'multiply5' }, '03', [15]],
  [{ size: 8, format: 'temperature' }, '03', [1.5]],
  [{ size: 8, format: 'acceleration' }, '64', [0.29]],
])('decodes the point %j from %s', (point, hex, values) => {
  expect(decode([point], [{ name: 'X', values: [1] }], hex).X).toEqual(values);
});

it('fills topics, orders vectors, and lets the later of two topics stand', () => {
  const fields = [
    { name: 'Cell/7', values: [1] },
    { name: 'Cell/{1}', values: [3, 2] },
  ];
  expect(decode([{ size: 4 }, { size: 4 }, { size: 8 }], fields, '7109')).toEqual({ 'Cell/7': [9, 1] });
});

it('reads the keys that do not change decoding', () => {
  const { messages, diagnostics } = catalogOf(
    { desc: 'Only topics', fields: [] },
    {
      id: '0x10',
      desc: 'Fan',
      key: 'Fan',
      is_ext: true,
      bidir_mode: 'configuration',
      clients: [1882],
      sim_freq: 50,
      points: [{ size: 8, name: 'on', c_type: 'bool' }, { size: 8, default_value: 4 }, { size: 8 }],
      fields: [{ name: 'Calypso/Bidir/State/Fan/Duty', unit: '%', doc: 'Help', desc: 'Notes', values: [2] }],
    },
  );
  expect(messages).toMatchObject([
    {
      name: 'Fan',
      extended: true,
      command: { key: 'Fan', mode: 'oneshot' },
      extraMqttPorts: [1882],
      periodMs: 50,
      signals: [{ name: 'on', cType: 'bool' }, { name: 'Duty', unit: '%', defaultValue: 4 }, { name: 'point3' }],
      channels: [{ summary: 'Help', notes: 'Notes' }],
    },
  ]);
  expect(diagnostics).toMatchObject([{ severity: 'warning', rule: 'unknown-mode' }]);
});

it('names the place of broken JSON, and loads the other files', () => {
  const { messages, diagnostics } = loadCatalog([
    { path: 'bad.json', content: Buffer.from('[\r\n  {"id": "0x1" "points": []}]') },
    { path: 'good.json', content: Buffer.from('[{"id": "0x2", "points": []}]') },
  ]);
  expect(diagnostics).toMatchObject([{ file: 'bad.json', line: 2, column: 16, rule: 'json-syntax' }]);
  expect(messages).toMatchObject([{ id: 2 }]);
});
