import { appendFileSync, existsSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, it } from 'vitest';
import { CAR, framesOf, pitwall } from '../support/cli';
import { writeFiles } from '../support/files';
import { NO_SOCAT } from '../support/needs';
import { scratch } from '../support/scratch';
import { startSession } from '../support/session';

beforeEach(({ skip }) => skip(...NO_SOCAT));

const LOG = '(1700000000.0) a 080#10040000\n(1700000001.0) b 123#01\n(1700000002.0) a 080#100E0000\n';

async function setUp() {
  const folder = writeFiles(scratch(), { 'run.log': LOG });
  const binned = join(folder, 'binned');
  const started = await startSession(folder, { trashItem: async (path) => renameSync(path, binned) });
  return {
    ...started,
    folder,
    binned,
    log: join(folder, 'run.log'),
    timeline: () => started.session.status().timeline,
  };
}

it('imports a log once, and finds its markers again after a rename, until the log changes', async () => {
  const { session, ask, log, timeline } = await setUp();
  await ask('openLogs', { paths: [log] });
  const file = statSync(timeline().path).ino;
  for (const at of [1e6, 0.5e6]) await ask('addMarker', { at });
  await ask('editMarker', { id: 1, note: 'Spin' });
  await ask('editMarker', { id: 2, note: null });
  await ask('setNotes', { notes: 'Wet' });
  await ask('renameRecording', { path: timeline().path, name: 'Lap 1' });

  await ask('open', { paths: [log] });
  expect([timeline().title, statSync(timeline().path).ino, readFileSync(log, 'utf8')]).toEqual(['Lap 1', file, LOG]);
  expect(await ask('annotations')).toEqual({ markers: [{ id: 1, time: 1e6, note: 'Spin' }], notes: 'Wet' });
  expect(session.status().recent).toEqual([[log]]);
  expect((await ask('library')).entries).toMatchObject([
    { name: 'Lap 1', date: 1700000000e6, duration: 2e6, buses: ['a', 'b'], notes: 'Wet', markers: 1, isImported: true },
  ]);

  appendFileSync(log, '(1700000003.0) a 001#\n');
  await ask('open', { paths: [log] });
  expect([timeline().frames, (await ask('library')).entries.length]).toEqual([4, 2]);
});

it('goes on capturing during an import, of which Cancel leaves nothing', async () => {
  const { session, ask, adapter, log, recordings, timeline } = await setUp();
  await ask('connect', { address: adapter.address });
  writeFileSync(log, LOG.repeat(400_000));
  const opening = ask('openLogs', { paths: [log] });
  adapter.write('t0011AA\r');
  await expect.poll(() => session.status().jobs[0]?.progress, { interval: 1 }).toBeGreaterThan(0);
  await ask('cancelJob', { id: session.status().jobs[0].id });
  await opening;
  await expect.poll(timeline).toMatchObject({ live: true, frames: 1 });
  expect([session.status().jobs, session.status().notices, readdirSync(join(recordings, 'Imported'))]).toEqual([
    [],
    [],
    [],
  ]);
});

it('marks and exports a run while it is recorded, and will not move it', async () => {
  const { session, ask, adapter, folder, timeline } = await setUp();
  await ask('loadDefinitions', { path: CAR });
  await ask('connect', { address: adapter.address });
  adapter.write('t080410040000\r');
  await expect.poll(() => timeline().frames).toBe(1);
  await ask('addMarker', { at: null });
  await ask('exportValues', { format: 'csv', path: join(folder, 'live'), replace: false, series: ['Pack/Voltage'] });
  expect(readFileSync(join(folder, 'live.csv'), 'utf8')).toMatch(/label\r\n.*,Pack\/Voltage,410,V,\r\n$/);

  const { path } = timeline();
  expect((await ask('library')).entries).toMatchObject([{ path, markers: 1, problem: null }]);
  await expect(ask('trashRecording', { path })).rejects.toThrow('is being recorded');
  await ask('disconnect', { link: session.status().links[0].id });
  expect(JSON.parse(pitwall(['info', '--json', path]).stdout)).toMatchObject({ frames: 1, markers: [{ note: '' }] });
});

it('cuts what is shown, with the markers in the cut, and never writes over the original', async () => {
  const { ask, log, folder, timeline } = await setUp();
  await ask('openLogs', { paths: [log] });
  for (const at of [0, 2e6]) await ask('addMarker', { at });
  await expect(ask('exportFrames', { format: '.log', path: log, replace: true })).rejects.toThrow('is the input');
  await ask('exportFrames', { format: '.log', path: join(folder, 'b'), replace: false, buses: ['b'], ids: '100-1FF' });
  expect(framesOf(readFileSync(join(folder, 'b.log'), 'utf8'))).toEqual(['123#01']);

  await ask('exportFrames', {
    format: '.pitwall',
    path: join(folder, 'end'),
    replace: false,
    range: { from: 0.5e6, to: 9e6 },
  });
  await ask('openLogs', { paths: [join(folder, 'end.pitwall')] });
  expect([timeline().frames, (await ask('annotations')).markers]).toMatchObject([2, [{ time: 2e6 }]]);
});

it('changes only files of the library, and deletes only to the bin', async () => {
  const { ask, log, binned, recordings, timeline } = await setUp();
  await ask('openLogs', { paths: [log] });
  const { path } = timeline();
  writeFileSync(join(recordings, 'broken.pitwall'), 'junk');
  await expect(ask('trashRecording', { path: log })).rejects.toThrow('is not, or no longer, in');
  await expect(ask('renameRecording', { path, name: '../out' })).rejects.toThrow('cannot be the name');
  expect(timeline().path).toBe(path);
  await ask('trashRecording', { path });
  expect([timeline(), existsSync(binned), existsSync(log)]).toEqual([null, true, true]);
  expect((await ask('library')).entries).toMatchObject([{ name: 'broken', problem: 'It is no recording.' }]);
});

it("tells a folder of logs, with a logger's settings in it, from one of definitions", async () => {
  const { session, ask, folder, timeline } = await setUp();
  writeFiles(folder, {
    'card/1.log': LOG,
    'card/2/2.log': LOG.replaceAll('(17', '(18'),
    'card/device.json': { id: 'A1' },
  });
  await ask('open', { paths: [join(folder, 'card'), 'definitions/demo'] });
  expect([timeline().frames, session.status().definitions.paths.length, session.status().notices]).toEqual([6, 1, []]);
});

it.each([
  ['.run.log', 'run.log'],
  [`${'走'.repeat(83)}.log`, '走'.repeat(50)],
])('lists the import of %s in the library', async (name, listed) => {
  const { ask, folder } = await setUp();
  writeFileSync(join(folder, name), LOG);
  await ask('openLogs', { paths: [join(folder, name)] });
  expect((await ask('library')).entries).toMatchObject([{ name: listed }]);
});
