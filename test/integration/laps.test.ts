import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { pitwall } from '../support/cli';
import { writeFiles } from '../support/files';
import { byTime, candump, every, gps, pack, RACE_CAR } from '../support/race-car';
import { scratch } from '../support/scratch';
import { atPace, drive, fixesOf, lengthOf, lineOf, START_LINE, TRACKS } from '../support/tracks';

const TRACK = TRACKS['hairpin beside the line'];
const driven = drive(TRACK, [0.9, 1, 0.95].map(atPace));
const LOG = candump(
  byTime(
    fixesOf(driven).map(({ time, latitude, longitude }) => [1000 * time, gps(latitude, longitude)]),
    every(100, 50, 1000 * driven.end, () => pack(400, 90)),
  ),
);
const LAPS = {
  start: START_LINE,
  columns: [{ measure: 'energy', series: 'MAIN/pack/current', voltage: 'MAIN/pack/voltage' }],
};

function files(laps = LAPS) {
  const folder = scratch();
  writeFiles(join(folder, 'defs'), RACE_CAR);
  writeFiles(folder, { 'run.log': LOG, 'w.json': { pitwallWorkspace: 1, definitions: ['defs'], laps } });
  return { log: join(folder, 'run.log'), defs: join(folder, 'defs'), workspace: join(folder, 'w.json') };
}

it('prints the complete laps as JSON, timed at the line that is given', () => {
  const { log, defs } = files();
  const result = pitwall(['laps', log, '--defs', defs, '--line', START_LINE.join(), '--json']);
  expect(result).toMatchObject({ status: 0, stderr: '' });
  const { laps, best } = JSON.parse(result.stdout);
  expect([laps.map(({ number }) => number), best]).toEqual([[1, 2, 3], 2]);
  laps.forEach(({ start, duration, distance }, lap) => {
    expect(Math.abs(start - 1_700_000_000 - driven.starts[lap])).toBeLessThan(0.2);
    expect(Math.abs(duration - driven.lapTimes[lap])).toBeLessThan(0.05);
    expect(Math.abs(distance - lengthOf(TRACK))).toBeLessThan(8);
  });
});

it("prints the table with the workspace's line and columns, and the report has the same", () => {
  const { log, workspace } = files();
  const rows = pitwall(['laps', log, '--workspace', workspace])
    .stdout.trimEnd()
    .split('\n')
    .map((line) => line.trim().split(/ {2,}/));
  expect(rows[0]).toEqual(['Lap', 'Time', 'Gap', 'S1', 'S2', 'S3', 'Distance (m)', 'Energy (kWh)']);
  expect(rows.slice(1).map((row) => row[2])).toEqual([
    'out lap',
    expect.stringMatching(/^\+/),
    'best',
    expect.stringMatching(/^\+/),
    'in lap',
  ]);
  expect(Number(rows[3].at(-1))).toBeCloseTo(driven.lapTimes[1] / 100, 2);
  const report = pitwall(['report', log, '--workspace', workspace]).stdout;
  for (const row of rows.slice(1)) expect(report).toContain(row.map((cell) => `<td>${cell}</td>`).join(''));
});

it('cuts exports of frames and of values to a lap', () => {
  const { log, defs, workspace } = files();
  const out = scratch('lap.log');
  expect(pitwall(['convert', log, out, '--workspace', workspace, '--lap', '2']).status).toBe(0);
  const framesAt = readFileSync(out, 'utf8')
    .match(/(?<=^\()[\d.]+/gm)
    .map(Number);
  const valuesAt = pitwall(['decode', defs, log, '--workspace', workspace, '--lap', '2', '--format', 'jsonl'])
    .stdout.trim()
    .split('\n')
    .map((line) => JSON.parse(line).time);
  expect(valuesAt).toEqual(framesAt);
  expect(Math.abs(framesAt[0] - 1_700_000_000 - driven.starts[1])).toBeLessThan(0.2);
  expect(Math.abs(framesAt.at(-1) - 1_700_000_000 - driven.starts[2])).toBeLessThan(0.2);
  expect(pitwall(['decode', defs, log, '--workspace', workspace, '--lap', '9'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('There is no lap 9. The log has 3 complete laps'),
  });
});

it.each([
  [['--line', '49.33,8.57'], 2, 'the two ends of the line'],
  [['--line', '49.33,8.57,49.33,8.57'], 2, '1 to 1000 m apart'],
  [['--line', '149.33,8.57,149.3301,8.57'], 2, 'a latitude must be'],
  [['--line', '-8.57,49.33,-8.5701,49.33'], 1, 'never comes near'],
  [['--finish', lineOf([5, 5], [5, -5]).join()], 2, 'needs --line'],
])('refuses %s', (words, status, reason) => {
  const { log, defs } = files();
  expect(pitwall(['laps', log, '--defs', defs, ...words])).toMatchObject({
    status,
    stderr: expect.stringContaining(reason),
  });
});

it('says what is missing in a log without definitions, and what is wrong in a workspace', () => {
  const { log, workspace } = files({ start: [1, 2, 3] });
  expect(pitwall(['laps', log])).toMatchObject({ status: 1, stderr: expect.stringContaining('--defs') });
  expect(pitwall(['laps', log, '--workspace', workspace])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/laps.*start/s),
  });
});
