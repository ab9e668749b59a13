import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { sg } from '../support/catalogs';
import { pitwall } from '../support/cli';
import { writeFiles } from '../support/files';
import { NO_SOCAT } from '../support/needs';
import { alarm, candump, namedSignal } from '../support/race-car';
import { scratch } from '../support/scratch';
import { startSession } from '../support/session';

const OIL = namedSignal('Oil', '555', { scale: 0.5, unit: 'bar' });
const TEAM = `BO_ 256 Pack: 1 N\n${sg('Volts', '0|8')}\n`;
const LOG = candump([
  [0, '555#0A01'],
  [10, '555#1402'],
]);

async function start(folder) {
  const started = await startSession(folder);
  await started.session.start({});
  const { ask } = started;
  const edit = async (changes, unset?) =>
    ask('editWorkspace', { version: (await ask('workspace')).version, edit: changes, unset });
  const read = async (id) => (await ask('readings', { at: null, series: [id] }))[0]?.text;
  return { ...started, edit, read };
}

it('serves decode and report with --workspace and no definitions', () => {
  const workspace = { pitwallWorkspace: 1, namedSignals: [OIL], alarms: [alarm('High', { series: 'Oil', max: 8 })] };
  const folder = writeFiles(scratch(), { 'run.log': LOG, 'w.json': workspace });
  const words = [join(folder, 'run.log'), '--workspace', join(folder, 'w.json')];
  const { stdout, stderr } = pitwall(['decode', ...words, '--format', 'jsonl']);
  expect(stderr).toBe('');
  expect(
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).values),
  ).toEqual([{ 'Named/Oil': 5 }, { 'Named/Oil': 10 }]);
  expect(pitwall(['report', ...words]).stdout).toContain('Named/Oil is 10.0 bar');
});

it('exports values with no definitions, outlasts a restart, and can be unset again', async ({ skip }) => {
  skip(...NO_SOCAT);
  const folder = writeFiles(scratch(), { 'run.log': LOG });
  const first = await start(folder);
  await first.ask('open', { paths: [join(folder, 'run.log')] });
  await first.edit({ namedSignals: [OIL] });
  await first.ask('exportValues', { path: join(folder, 'out.csv'), replace: false, format: 'csv' });
  expect(readFileSync(join(folder, 'out.csv'), 'utf8')).toContain('can0,ID_555,Named/Oil,10,bar');
  await first.session.close();

  const second = await start(folder);
  expect(await second.read('Named/Oil')).toBe('10.0');
  await second.edit({}, ['namedSignals']);
  expect(await second.read('Named/Oil')).toBeUndefined();
  expect(readFileSync(join(folder, 'workspace.json'), 'utf8')).not.toContain('namedSignals');
});

it("decodes live under any binding and with a recording's own definitions, and is never sent", async ({ skip }) => {
  skip(...NO_SOCAT);
  const folder = scratch();
  const team = writeFiles(join(folder, 'team'), { 'car.dbc': TEAM });
  const { ask, edit, read, adapter, session } = await start(folder);
  await ask('loadDefinitions', { path: team });
  await session.runs.connect(`slcan:${adapter.path}?bitrate=500000`);
  await edit({ namedSignals: [{ ...OIL, bus: 'slcan0' }] });
  adapter.hear('t55520A01');
  await expect.poll(() => read('Named/Oil')).toBe('5.0');
  for (const binding of [[], ['car']]) {
    await session.bind('slcan0', binding);
    expect(await read('Named/Oil')).toBe('5.0');
  }
  expect(session.definitions.catalog.messages.map(({ name }) => name)).toEqual(['Pack']);

  const to = { folder: team, replace: true };
  await expect(ask('exportNamedSignals', to)).rejects.toThrow('Export outside that folder');
  const { paths } = await ask('exportNamedSignals', { ...to, folder: join(folder, 'out') });
  expect(pitwall(['encode', paths[0], 'ID_555', 'Oil=1']).stderr).toContain('Only some bits of ID_555 are known');
  expect(readFileSync(join(team, 'car.dbc'), 'utf8')).toBe(TEAM);

  // The team defines the ID.
  writeFileSync(join(team, 'car.dbc'), `${TEAM}BO_ 1365 Pump: 2 N\n${sg('Mode', '8|8')}\n`);
  await ask('loadDefinitions', { path: team });
  expect([await read('Named/Oil'), await read('car/Pump/Mode')]).toEqual(['5.0', '1']);

  await session.runs.disconnect(session.capture.links[0].id);
  await session.removeDefinitions(team);
  expect(session.status().timeline).toMatchObject({ live: false, stored: { inUse: 'newest' } });
  expect([await read('Named/Oil'), await read('car/Pump/Mode')]).toEqual(['5.0', '1']);
  expect(adapter.transmitted).toEqual([]);
});
