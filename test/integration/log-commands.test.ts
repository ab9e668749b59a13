import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { tableFromIPC } from 'apache-arrow';
import Sqlite from 'better-sqlite3';
import { readParquet } from 'parquet-wasm/node';
import { describe, expect, it } from 'vitest';
import { CAR, framesOf, pitwall, startPitwall } from '../support/cli';
import { saved } from '../support/logs';
import { NO_POSIX } from '../support/needs';
import { scratch } from '../support/scratch';

describe('convert', () => {
  const LOG = [
    '(1700000000.5) a 100#01',
    '(1700000001.0) b 1FF#02',
    '(1700000002.0) a 200#03',
    '(1700000061.0) a 20000100#04',
  ];

  it.each([
    ['--from 1 --to 2', ['1FF#02', '200#03']],
    ['--from 1:00', ['20000100#04']],
    ['--to 1700000000.9', ['100#01']],
    ['--bus b', ['1FF#02']],
    ['--id 100-1fe,0x200', ['100#01', '200#03']],
    ['--bus a --id 0-7FF --from 0.6', ['200#03']],
  ])('cuts by %s', (words, expected) => {
    const out = scratch('out.log');
    expect(pitwall(['convert', saved(LOG), out, ...words.split(' ')])).toMatchObject({ status: 0, stderr: '' });
    expect(framesOf(readFileSync(out, 'utf8'))).toEqual(expected);
  });

  it('writes nothing if the cut leaves nothing, and says what there is', () => {
    const out = scratch('out.blf');
    expect(pitwall(['convert', saved(LOG), out, '--bus', 'c'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('The log has a, b, from 0.500000 to 61.000000 s'),
    });
    expect(readdirSync(dirname(out))).toEqual([]);
  });

  it('merges files and standard input, and only warns of bad lines', () => {
    const out = scratch('out.log');
    expect(pitwall(['convert', saved(LOG.slice(1, 3)), '-', out], '(1700000001.5) c 001#\nnoise\n')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('Standard input: skipped 1 line. The first is line 2'),
    });
    expect(framesOf(readFileSync(out, 'utf8'))).toEqual(['1FF#02', '001#', '200#03']);
  });

  it('never writes over a log in the folder that it reads', () => {
    const log = saved(LOG, 'a.log');
    expect(pitwall(['convert', dirname(log), log, '--force'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('is the input'),
    });
  });

  it.for(['out.blf', 'out.pitwall'])('leaves no part of %s when it is interrupted', async (name, { skip }) => {
    skip(...NO_POSIX);
    const out = scratch(name);
    const job = startPitwall(['convert', '-', out]);
    job.child.stdin.write(`${LOG.join('\n')}\n`);
    await expect.poll(() => readdirSync(dirname(out))).not.toEqual([]);
    job.child.kill('SIGINT');
    expect([await job.status, readdirSync(dirname(out))]).toEqual([130, []]);
  });
});

describe('decode', () => {
  const DBC = [
    'BO_ 1 Pack: 3 N',
    ' SG_ Heat : 0|16@1- (0.5,0) [0|0] "°C" N',
    ' SG_ Mode : 16|8@1+ (1,0) [0|0] "=A1" N',
    'BO_ 2 Count: 8 N',
    ' SG_ Ticks : 0|64@1+ (1,0) [0|0] "" N',
    'VAL_ 1 Mode 1 "@cmd, now";',
  ];
  const LOG = [
    '(1700000000.25) can0 001#FDFF01',
    '(1700000000.5) can0 002#FFFFFFFFFFFFFFFF',
    '(1700000000.75) can0 001#020000 T',
    '(1700000001.0) can0 7FF#',
  ];
  const decode = (words, log = LOG) => pitwall(['decode', saved(DBC, 'car.dbc'), saved(log), ...words]);
  const rowsOf = ({ stdout }) => stdout.split('\r\n').slice(0, -1);
  const SAMPLES = [
    [1700000000.25, 0.25, 'can0', 'Pack', 'Heat', -1.5, '°C', null],
    [1700000000.25, 0.25, 'can0', 'Pack', 'Mode', 1, '=A1', '@cmd, now'],
    [1700000000.5, 0.5, 'can0', 'Count', 'Ticks', '18446744073709551615', '', null],
    [1700000000.75, 0.75, 'can0', 'Pack', 'Heat (sent)', 1, '°C', null],
    [1700000000.75, 0.75, 'can0', 'Pack', 'Mode (sent)', 0, '=A1', null],
  ];

  it('writes CSV in which no text is a formula, and a negative number is a number', () => {
    expect(rowsOf(decode(['--format', 'csv', '--to', '0.5']))).toEqual([
      '\ufefftime,elapsed,bus,message,signal,value,unit,label',
      '1700000000.250000,0.250000,can0,Pack,Heat,-1.5,°C,',
      `1700000000.250000,0.250000,can0,Pack,Mode,1,'=A1,"'@cmd, now"`,
      '1700000000.500000,0.500000,can0,Count,Ticks,18446744073709551615,,',
    ]);
  });

  it('writes chosen signals with semicolons, and names a choice that matches nothing', () => {
    const result = decode(['--semicolons', '--signals', 'pack/h*t,Speed']);
    expect(rowsOf(result).slice(1)).toEqual(['1700000000,250000;0,250000;can0;Pack;Heat;-1,5;°C;']);
    expect(result.stderr).toContain('--signals names Speed');
  });

  it('resamples: it holds values from before the range, keeps buses apart, and leaves stale values and gaps out', () => {
    const log = [
      '(0.9) a 001#020000',
      '(1.0) a 001#040000',
      '(1.15) b 001#060000',
      '(1.25) b 001#080000',
      '(900000.0) b 001#0A0000',
    ];
    const rows = rowsOf(decode(['--every', '100', '--signals', 'Heat', '--from', '1.05'], log));
    expect(rows.map((row) => row.replace(/^[^,]*,/, ''))).toEqual([
      'elapsed,car/Pack/Heat on a [°C],car/Pack/Heat on b [°C]',
      '1.100000,2,',
      '1.200000,2,3',
      '1.300000,,4',
      '1.400000,,4',
      '1.500000,,4',
      '900000.000000,,5',
    ]);
  });

  it('keeps the column of a chosen signal that has no value, and says so', () => {
    const result = decode(['--every', '1000', '--signals', 'Heat'], ['(1.0) a 7FF#00']);
    expect(rowsOf(result)).toEqual([expect.stringMatching(/time,elapsed,car\/Pack\/Heat \[°C\]$/)]);
    expect(result.stderr).toContain('the column of car/Pack/Heat is empty');
  });

  it('resamples both parts of a log whose time starts anew', () => {
    const rows = rowsOf(
      decode(['--every', '1000', '--signals', 'Heat'], ['(50.0) a 001#020000', '(1.0) a 001#040000']),
    );
    expect(rows.slice(1)).toEqual(['50.000000,50.000000,1', '1.000000,1.000000,2']);
  });

  it('writes Parquet that Arrow reads', () => {
    const out = scratch('out.parquet');
    expect(decode(['--out', out]).status).toBe(0);
    const rows = tableFromIPC(readParquet(readFileSync(out)).intoIPCStream()).toArray();
    expect(
      rows.map(({ time, elapsed, bus, message, signal, value, unit, label, exact }) => [
        time,
        elapsed,
        bus,
        message,
        signal,
        exact ?? value,
        unit,
        label,
      ]),
    ).toEqual(SAMPLES);
  });

  it('writes Parquet of several row groups', () => {
    const out = scratch('out.parquet');
    const log = Array.from({ length: 150_000 }, (_, count) => `(${count}.0) can0 001#${count % 2 ? '0400' : '0200'}00`);
    expect(decode(['--out', out], log).status).toBe(0);
    const table = tableFromIPC(readParquet(readFileSync(out)).intoIPCStream());
    const sum = table
      .getChild('value')
      .toArray()
      .reduce((total, value) => total + value);
    expect([table.numRows, sum, table.get(299_999).time]).toEqual([300_000, 225_000, 149_999]);
  });

  it('writes plain SQLite tables, to a file only', () => {
    const out = scratch('out.db');
    expect([decode(['--format', 'sqlite']).status, existsSync(out)]).toEqual([2, false]);
    expect(decode(['--format', 'sqlite', '--out', out]).status).toBe(0);
    const database = new Sqlite(out, { readonly: true });
    expect(database.prepare('SELECT * FROM decoded ORDER BY time, signal').raw().all()).toEqual(SAMPLES);
    database.close();
  });

  it('adds units to JSON Lines, and leaves out frames without a chosen signal', () => {
    const { stdout } = pitwall(
      ['decode', CAR, '-', '--format', 'jsonl', '--units', '--signals', 'Voltage'],
      '(1.0) can0 080#10040000\n(2.0) can0 4A0#0000',
    );
    expect(JSON.parse(stdout)).toEqual({
      time: 1,
      bus: 'can0',
      id: 128,
      extended: false,
      message: 'Pack',
      values: { 'Pack/Voltage': 410 },
      units: { 'Pack/Voltage': 'V' },
    });
  });
});

describe("decode's output", () => {
  const LOG = ['(1700000000.0) a 080#10040000', '(1700000001.0) a 080#10040000'];

  it.each(['x.parquet --every 10', 'x.sqlite --semicolons', 'x.xlsx', 'x.db'])(
    'is not text under the name %s',
    (words) => {
      const [name, ...options] = words.split(' ');
      const out = scratch(name);
      expect([pitwall(['decode', CAR, saved(LOG), '--out', out, ...options]).status, existsSync(out)]).toEqual([
        2,
        false,
      ]);
    },
  );

  it('never replaces the definitions', () => {
    const path = saved(readFileSync(CAR), 'car.json');
    for (const definitions of [path, dirname(path)]) {
      const { stderr } = pitwall(['decode', definitions, saved(LOG), '--out', path, '--format', 'jsonl', '--force']);
      expect([stderr, readFileSync(path)]).toEqual([
        expect.stringContaining('among the definitions'),
        readFileSync(CAR),
      ]);
    }
  });

  it('comes with a warning if it has no rows', () => {
    expect(pitwall(['decode', CAR, saved(LOG), '--every', '100', '--from', '30']).stderr).toContain('has no rows');
  });
});
