import { join } from 'node:path';
import { expect, it } from 'vitest';
import { sg } from '../support/catalogs';
import { pitwall } from '../support/cli';
import { writeFiles } from '../support/files';
import { board, bus, car, fault, tx } from '../support/per';
import { scratch } from '../support/scratch';

const PER = car(
  [
    board('A', { tx: [tx('pack', { msg_period: 1 })] }, { faults: [fault('HOT')] }),
    { node_name: 'M', bus_name: 'MOTOR', tx: [tx('rpm')] },
  ],
  { buses: [bus('MAIN', { host_fault_library: true }), bus('MOTOR')] },
);

it('prints each finding with its line, and fails on errors', () => {
  const folder = writeFiles(scratch(), { 'a.json': '[\n\t{ "id": "0x1", "desc": "\\u001b2", "points": [] }\n]' });
  const { status, stdout, stderr } = pitwall(['check', folder]);
  expect(stdout.split('\n')).toEqual([
    `${join(folder, 'a.json')}:2:25: error: "desc" holds only letters, white space and _; replace the "\ufffd" [desc-characters]`,
    '    2 |  { "id": "0x1", "desc": "\\u001b2", "points": [] }',
    '      |                         ^',
    '',
  ]);
  expect([status, stderr]).toEqual([1, '1 error, 0 warnings in 1 file with 1 message.\n']);
});

it('fails on warnings only when strict', () => {
  const folder = writeFiles(scratch(), { 'a.dbc': `BO_ 1 A: 0 N\n${sg('X', '0|8')}` });
  const { status, stdout } = pitwall(['check', folder, '--json']);
  expect([status, pitwall(['check', folder, '--strict']).status]).toEqual([0, 1]);
  expect(JSON.parse(stdout)).toEqual([
    {
      file: join(folder, 'a.dbc'),
      line: 2,
      column: 2,
      severity: 'warning',
      rule: 'past-the-end',
      message: expect.any(String),
      sourceLine: sg('X', '0|8'),
    },
  ]);
});

it('passes the demo car, but nothing that holds no message', () => {
  expect(pitwall(['check', 'definitions/demo', '--strict', '--json'])).toMatchObject({ status: 0, stdout: '[]\n' });
  expect(pitwall(['check', scratch()])).toMatchObject({ status: 1, stderr: expect.stringContaining('Pitwall reads') });
  expect(pitwall(['check', 'README.md'])).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('Pitwall reads'),
  });
});

it('describes buses with their load, linked messages, nodes and faults', () => {
  const folder = writeFiles(scratch(), PER);
  const { stdout } = pitwall(['describe', folder]);
  expect(stdout).toContain('Bus MAIN: 3 messages, 500 kbit/s, predicted load 13.35 % (fine)');
  expect(stdout).toContain('0x003  pack  (1 byte; every 1 ms; from A)');
  expect(stdout).toContain('Node A: on MAIN; sends 3 messages, receives 0, has 1 fault');
  expect(JSON.parse(pitwall(['describe', folder, '--json']).stdout)).toMatchObject({
    buses: [{ name: 'MAIN', bitrate: 500000, loadPercent: expect.closeTo(13.353, 3) }, { name: 'MOTOR' }],
    nodes: [{ name: 'A', buses: ['MAIN'] }, { name: 'M' }],
    messages: [
      { signals: [{ labels: [{ raw: 0, text: 'HOT' }] }, {}, {}] },
      {},
      { name: 'pack', id: 3, senders: ['A'] },
      { bus: 'MOTOR', id: 1 },
    ],
    faults: [{ id: 0, name: 'HOT', node: 'A' }],
  });
});

it('decodes a bus by its name or its binding, and never guesses between PER buses', () => {
  const folder = writeFiles(scratch(), PER);
  const decode = (name, ...words) =>
    pitwall(['decode', folder, '-', '--format', 'jsonl', ...words], `(1.0) ${name} 001#07\n`);
  expect(decode('MOTOR').stdout).toContain('"message":"rpm"');
  expect(decode('can0', '--bus', 'can0=MOTOR').stdout).toContain('"message":"rpm"');
  expect(decode('can0', '--bus', 'can0=').stdout).toContain('"message":null');
  expect(decode('can0')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('The definitions have MAIN, MOTOR'),
  });
});
