import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { pitwall } from '../support/cli';
import { writeFiles } from '../support/files';
import { board, car, tx } from '../support/per';
import { NO_POSIX } from '../support/needs';
import { scratch } from '../support/scratch';

const read = (...parts) => readFileSync(join(...parts), 'utf8');
const OFFSET_DBC = 'BO_ 1 Pack: 1 BMS\n SG_ Heat : 0|8@1+ (1,-40) [0|0] "C" Dash';

describe('export', () => {
  it('makes its folder, lists its files, and only warns of what is lost', () => {
    const [defs, out] = [writeFiles(scratch(), { 'car.dbc': OFFSET_DBC }), scratch('a/b')];
    expect(pitwall(['export', defs, '--to', 'odyssey', '--out', out])).toMatchObject({
      status: 0,
      stdout: `${join(out, 'BMS.json')}\n${join(out, 'GENERATED.txt')}\n`,
      stderr: expect.stringContaining('warning: car/Pack/Heat: left out, since Odyssey has no offset'),
    });
    expect([pitwall(['check', out]).status, pitwall(['format', '--check', out]).status]).toEqual([0, 0]);
  });

  it('writes nothing over a file unless forced, and never over its input', () => {
    const [defs, out] = [
      writeFiles(scratch(), { 'car.dbc': OFFSET_DBC }),
      writeFiles(scratch(), { 'car_messages.c': 'mine' }),
    ];
    expect(pitwall(['export', defs, '--to', 'c', '--out', out])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('--force'),
    });
    expect([readdirSync(out), read(out, 'car_messages.c')]).toEqual([['car_messages.c'], 'mine']);
    expect(pitwall(['export', defs, '--to', 'c', '--out', out, '--force']).status).toBe(0);
    expect(readdirSync(out)).toEqual(['car_messages.c', 'car_messages.h', 'pitwall_can.h']);
    expect(pitwall(['export', defs, '--to', 'dbc', '--out', defs, '--force']).stderr).toContain(
      'is one of the definitions',
    );
    expect(read(defs, 'car.dbc')).toBe(OFFSET_DBC);
  });

  it('keeps a second copy of the car out of the definitions, but not code', () => {
    const defs = writeFiles(scratch(), { 'car.dbc': OFFSET_DBC });
    const exportAs = (format) => pitwall(['export', defs, '--to', format, '--out', join(defs, 'generated')]);
    expect(exportAs('dbc')).toMatchObject({ status: 1, stderr: expect.stringContaining('repeat its IDs') });
    expect(exportAs('c').status).toBe(0);
  });

  it('takes an unknown format for wrong usage', () => {
    expect(pitwall(['export', 'definitions/demo', '--to', 'cobol', '--out', scratch()]).status).toBe(2);
  });
});

describe('format', () => {
  const [UNTIDY, TIDY] = [
    '[{"id":"0x1","desc":"Größe","points":[]}]',
    '[\n  {\n    "id": "0x1",\n    "desc": "Größe",\n    "points": []\n  }\n]\n',
  ];

  it('fails a check that has nothing to look at', () => {
    const defs = writeFiles(scratch(), { 'car.dbc': OFFSET_DBC });
    expect(pitwall(['format', '--check', defs])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('no JSON'),
    });
  });

  it('only reports when it checks, and then rewrites what it can', () => {
    const others = { 'broken.json': '[{"id": ', 'package.json': '{"a":1}', 'car.dbc': OFFSET_DBC };
    const folder = writeFiles(scratch(), { 'a.json': UNTIDY, 'b.json': TIDY, ...others });
    expect(pitwall(['format', folder, '--check'])).toMatchObject({ status: 1, stdout: `${join(folder, 'a.json')}\n` });
    expect(read(folder, 'a.json')).toBe(UNTIDY);
    expect(pitwall(['format', folder])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('broken.json:1:9: error: broken JSON'),
    });
    expect(Object.fromEntries(readdirSync(folder).map((name) => [name, read(folder, name)]))).toEqual({
      'a.json': TIDY,
      'b.json': TIDY,
      ...others,
    });
    expect(pitwall(['format', join(folder, 'a.json'), '--check']).status).toBe(0);
  });

  it('saves as UTF-8, through a link and with the same mode, unless the text may be garbled', ({ skip }) => {
    skip(...NO_POSIX);
    const [folder, real] = [scratch(), scratch('real.json')];
    writeFileSync(real, `\ufeff${UNTIDY}`, 'utf16le');
    chmodSync(real, 0o640);
    symlinkSync(real, join(folder, 'link.json'));
    const garbled = Buffer.from(UNTIDY.replace('Größe', 'âîëüò'), 'latin1');
    writeFileSync(join(folder, 'cyrillic.json'), garbled);
    expect(pitwall(['format', folder]).stderr).toContain('1 of 2 JSON files changed, 1 left alone');
    expect([read(real), statSync(real).mode & 0o777, lstatSync(join(folder, 'link.json')).isSymbolicLink()]).toEqual([
      TIDY,
      0o640,
      true,
    ]);
    expect(readFileSync(join(folder, 'cyrillic.json'))).toEqual(garbled);
  });
});

it('prints a schema, and lists them for an unknown one', () => {
  expect(pitwall(['schema', 'per-node']).stdout).toBe(read('definitions/schemas/per-node.schema.json'));
  expect(pitwall(['schema', 'per'])).toMatchObject({ status: 2, stderr: expect.stringContaining('per-external-node') });
});

it('lists differences, and fails only where old firmware would misread', () => {
  const sends = (...names) => writeFiles(scratch(), car([board('A', { tx: names.map((name) => tx(name)) })]));
  expect(pitwall(['diff', sends('b'), sends('b')])).toMatchObject({
    status: 0,
    stdout: '',
    stderr: 'Nothing changes on the wire.\n',
  });
  expect(pitwall(['diff', sends('b'), sends('b', 'c')])).toMatchObject({
    status: 0,
    stdout: '  MAIN/c: added: 0x002\n',
  });
  expect(pitwall(['diff', sends('b'), sends('a', 'b')])).toMatchObject({
    status: 1,
    stdout: '! MAIN/b: renumbered: 0x001 → 0x002\n! MAIN/a: added: 0x001, which was b\n',
    stderr: '1 message renumbered, 1 added. Old firmware would misread the new bus.\n',
  });
  expect(JSON.parse(pitwall(['diff', sends('a', 'b'), sends('a'), '--json']).stdout)).toEqual([
    { bus: 'MAIN', message: 'b', kind: 'removed', detail: '0x002', breaks: false },
  ]);
});
