import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { annotateFile } from '../../electron/recording/annotations';
import { pitwall } from '../support/cli';
import { writeFiles } from '../support/files';
import {
  alarm,
  byTime,
  candump,
  channel,
  every,
  faultEvent,
  faultSync,
  imu,
  pack,
  RACE_CAR,
} from '../support/race-car';
import { scratch } from '../support/scratch';

const MARKUP = '<img src=x onerror="alert(1)">';

function setUp(changes = {}) {
  const timed = byTime(
    every(100, 0, 10_001, (ms) => pack(ms >= 2000 && ms < 3000 ? 450 : 400, 10, 1)),
    every(100, 0, 4001, () => imu(1, 0)),
    every(100, 0, 10_001, (ms) => faultSync(ms >= 5000 && ms < 6000 ? 1 : 0)),
    [[4990, faultEvent(0, 61, 1)]],
  );
  const folder = writeFiles(scratch(), {
    'run.log': candump(timed),
    'w.json': {
      pitwallWorkspace: 1,
      definitions: ['defs'],
      math: [channel('Power', 'voltage * current / 1000', 'kW')],
      alarms: [alarm('High', { series: 'Power', max: 4.4, latchMs: 200 })],
      tabs: [
        { name: 'Drive', layout: { panels: [{ kind: 'plot', series: ['Math/Power', 'MAIN/pack/gear', 'Gone'] }] } },
      ],
      ...changes,
    },
  });
  writeFiles(join(folder, 'defs'), RACE_CAR);
  return (name) => join(folder, name);
}

const section = (page, id) =>
  new RegExp(`<section id="${id}">([^]*?)</section>`).exec(page)[1].replace(/(?:<[^>]*>|\s)+/g, ' ');

it('tells what happened in a run', () => {
  const at = setUp();
  const { status, stdout: page, stderr } = pitwall(['report', at('run.log'), '--workspace', at('w.json')]);
  expect([status, stderr.replace(/.*definitions have.*\n/, '')]).toEqual([0, '']);
  expect(section(page, 'summary')).toMatch(/Duration 0:10\.000 .* 244 frames.* 0 lost/);
  expect(section(page, 'alarms')).toContain('0:02.200 0.800 s High error Math/Power is 4.5 kW');
  expect(section(page, 'faults')).toContain('0:04.990 1.010 s overheat fatal BMS: Pack too hot (value 61)');
  expect(section(page, 'missing-messages')).toMatch(
    /101 cell never seen .*102 imu 1 gap; the longest 6\.000 s from 0:04\.000/,
  );
  expect(section(page, 'missing-messages')).not.toContain('pack');
  expect(section(page, 'signals')).toMatch(
    /pack\/voltage 400\.0 450\.0 404\.95 101 V .*Math\/Power 4 4\.5 4\.0495 101 kW/,
  );
  expect(section(page, 'plots')).toMatch(/Drive Math\/Power \[kW\] .*MAIN\/pack\/gear drive .*Gone \(no samples\)/);
  expect(page).not.toMatch(/src=|href=|url\(|<script/);
});

it('does not count an alarm as checked if its series never came', () => {
  const at = setUp({
    math: [channel('North', 'latitude * 2'), channel('Twice', 'voltage * 2')],
    alarms: ['latitude', 'North', 'Twice', 'imu/*'].map((series) => alarm(series, { series, max: 1000 })),
  });
  const { stdout, stderr } = pitwall(['report', at('run.log'), '--workspace', at('w.json')]);
  expect(section(stdout, 'alarms')).toContain('None latched, of 2 checked.');
  expect(stderr.match(/no value of \w+/g)).toEqual(['no value of latitude', 'no value of North']);
});

it('warns of a panel whose kind is misspelt, and of no other', () => {
  const panels = ['plto', 'values', 'plto', 'hologram'].map((kind) => ({ kind, series: ['MAIN/pack/voltage'] }));
  const at = setUp({ tabs: [{ name: 'Drive', layout: { row: [{ panels }] } }] });
  const { status, stdout, stderr } = pitwall(['report', at('run.log'), '--workspace', at('w.json')]);
  expect([status, stderr.match(/A panel .*/g)]).toEqual([
    0,
    [
      'A panel of the tab "Drive" is left out. There is no kind "plto"; did you mean "plot"?',
      expect.stringContaining('no kind "hologram"; there are signals, plot,'),
    ],
  ]);
  expect(stdout).toMatch(/<p class="warning">A panel [^<]*plto/);
});

it('counts every dropout of a message', () => {
  const at = setUp();
  const timed = every(100, 0, 14_000, () => pack(1)).filter(([ms]) => ms < 3000 || ms % 3000 >= 800);
  writeFileSync(at('run.log'), candump(timed));
  const { stdout } = pitwall(['report', at('run.log'), '--workspace', at('w.json')]);
  expect(section(stdout, 'missing-messages')).toContain('pack 4 gaps; the longest 0.900 s from 0:02.900');
});

it('keeps all that users wrote as text, says what it could not check, and replaces no file', () => {
  const at = setUp({
    math: [channel(MARKUP, 'voltage', MARKUP)],
    alarms: [alarm(MARKUP, { series: MARKUP, max: 1 }), alarm('Old', { series: 'gone', max: 1 })],
    tabs: [{ name: MARKUP, layout: { panels: [{ kind: 'plot', series: [`Math/${MARKUP}`] }] } }],
  });
  pitwall(['convert', at('run.log'), at('run.pitwall')]);
  annotateFile(at('run.pitwall'), { time: 1e6, note: MARKUP });
  annotateFile(at('run.pitwall'), { notes: MARKUP });
  const words = ['report', at('run.pitwall'), '--workspace', at('w.json'), '--out', at('r.html')];
  expect(pitwall(words).stderr).toContain('The alarm "Old" is not checked');
  const page = readFileSync(at('r.html'), 'utf8');
  expect([page.includes('<img'), page.includes('onerror="'), section(page, 'markers')]).toEqual([
    false,
    false,
    expect.stringContaining('0:01.000 &#60;img'),
  ]);
  expect(pitwall(words)).toMatchObject({ status: 1, stderr: expect.stringContaining('already exists') });
});

it('decodes math channels into each line, counting from the start of the run', () => {
  const at = setUp({ math: [channel('Charge', 'integral(current)', 'As')] });
  const words = [
    'decode',
    at('defs'),
    at('run.log'),
    '--workspace',
    at('w.json'),
    '--from',
    '10',
    '--signals',
    'Charge',
  ];
  const line = JSON.parse(pitwall([...words, '--format', 'jsonl', '--units']).stdout);
  expect(line).toMatchObject({ message: 'pack', values: { 'Math/Charge': 100 }, units: { 'Math/Charge': 'As' } });
});
