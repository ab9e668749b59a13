import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { beforeEach, expect, it, onTestFinished } from 'vitest';
import { sg } from '../support/catalogs';
import { writeFiles } from '../support/files';
import { NO_SOCAT } from '../support/needs';
import { board, bus, car, tx } from '../support/per';
import { scratch } from '../support/scratch';
import { startSession } from '../support/session';

beforeEach(({ skip }) => skip(...NO_SOCAT));

const command = (id, key, changes = {}) => ({
  id,
  desc: key,
  key,
  points: [{ size: 8, default: 1, ...changes }],
  fields: [{ name: key, values: [1] }],
});
const odyssey = (changes) => ({
  'fan.json': [command('0x10', 'Fan', changes)],
  'pump.json': [command('0x11', 'Pump')],
});
const per = (...names) =>
  car([board('A', { tx: names.map((name) => tx(name)) }), { node_name: 'M', bus_name: 'MOTOR', tx: [tx('rpm')] }], {
    buses: [bus('MAIN'), bus('MOTOR')],
  });

async function setUp(files) {
  const folder = scratch();
  const rig = await startSession(folder);
  const defs = writeFiles(join(folder, 'defs'), files);
  await rig.ask('open', { paths: [defs] });
  await rig.ask('connect', { address: rig.adapter.address });
  const status = () => rig.session.status();
  const value = async (id, at = null) => (await rig.ask('readings', { at, series: [id] }))[0]?.text;
  return { ...rig, folder, defs, status, value, link: status().links[0].id };
}

/** As a window does, which keeps its links armed. */
async function broadcastAll({ ask, link, status }) {
  const heartbeat = setInterval(() => ask('status'), 200);
  onTestFinished(() => clearInterval(heartbeat));
  await ask('arm', { link });
  await ask('broadcastDefaults', { link, catalogVersion: status().definitions.version });
}

it.each([
  ['in place', writeFiles],
  [
    'by renaming',
    (defs, files) => {
      writeFiles(defs, { '.fan.tmp': files['fan.json'] });
      renameSync(join(defs, '.fan.tmp'), join(defs, 'fan.json'));
    },
  ],
  [
    'into a folder that was removed',
    async (defs, files) => {
      rmSync(defs, { recursive: true });
      await delay(400);
      writeFiles(defs, files);
    },
  ],
])('follows files saved %s, time after time, and decodes the past anew', async (_, save) => {
  const { adapter, defs, status, value } = await setUp(odyssey());
  adapter.write('t010164\r');
  await expect.poll(() => value('Fan')).toBe('100');
  for (const [format, text] of [
    ['divide10', '10.0'],
    ['multiply2', '200'],
  ]) {
    await save(defs, odyssey({ format }));
    await expect
      .poll(async () => [await value('Fan'), await value('Fan', status().timeline.end)])
      .toEqual([text, text]);
  }
  expect(status()).toMatchObject({ recording: { frames: 1, lost: 0 }, definitions: { brokenEdit: null }, notices: [] });
});

it('keeps the last good definitions while an edit is broken', async () => {
  const { adapter, ask, defs, status, value } = await setUp(odyssey());
  adapter.write('t010164\r');
  writeFiles(defs, { 'fan.json': '[\n{ "id": ' });
  await expect.poll(() => status().definitions.brokenEdit?.reason).toContain('fan.json:2:9: error: broken JSON');
  await expect.poll(() => value('Fan')).toBe('100');

  writeFiles(defs, odyssey());
  await expect.poll(() => status().definitions.brokenEdit).toBeNull();

  writeFiles(defs, odyssey({ format: 'divide10', endianness: 'big' }));
  await expect.poll(() => status().definitions.brokenEdit?.problems).toMatchObject([{ rule: 'needless-endianness' }]);
  expect(await value('Fan')).toBe('100');
  await ask('acceptEdit');
  expect(await value('Fan')).toBe('10.0');

  // An error that was there before does not hold up the next edit.
  writeFiles(defs, odyssey({ format: 'divide100', endianness: 'big' }));
  await expect.poll(() => value('Fan')).toBe('1.00');
});

it('stops only the broadcast whose message changed', async () => {
  const rig = await setUp(odyssey());
  const { adapter, defs, status } = rig;
  await broadcastAll(rig);
  writeFiles(defs, odyssey({ format: 'divide10' }));
  await expect.poll(() => status().broadcasts.map(({ title }) => title)).toEqual(['Pump']);
  await delay(100);
  const before = adapter.transmitted.length;
  await expect.poll(() => adapter.transmitted.slice(before, before + 2)).toEqual(['t011101', 't011101']);
  expect(status().notices).toMatchObject([{ text: expect.stringContaining('Stopped sending Fan') }]);
});

it('sends nothing on a bus that is bound to other definitions', async () => {
  const rig = await setUp({ ...odyssey(), 'imu.dbc': 'BO_ 16 Tilt: 1 N' });
  await broadcastAll(rig);
  await rig.ask('bind', { bus: 'slcan0', to: ['imu'] });
  expect(rig.status().broadcasts).toEqual([]);
  await expect(broadcastAll(rig)).rejects.toThrow('Fan belongs on CAN, and slcan0 is bound to imu');
});

it('decodes a PER bus only once it is bound, beside added definitions, and remembers both', async () => {
  const { adapter, ask, folder, link, session, status, value } = await setUp(per('b'));
  writeFileSync(join(folder, 'imu.dbc'), `BO_ 256 Tilt: 1 N\n${sg('Angle', '0|8')}`);
  await ask('open', { paths: [join(folder, 'imu.dbc')], add: true });
  adapter.write('t001107\rt100109\r');
  const values = () => Promise.all(['MAIN/b/x', 'MOTOR/rpm/x', 'imu/Tilt/Angle'].map((id) => value(id)));
  await expect.poll(values).toEqual([undefined, undefined, '9']);
  expect(await ask('busReports', { at: null })).toMatchObject([{ name: 'slcan0', choices: ['MAIN', 'MOTOR'] }]);

  await ask('bind', { bus: 'slcan0', to: ['MOTOR', 'imu'] });
  expect(await values()).toEqual([undefined, '7', '9']);
  await ask('disconnect', { link });
  expect([status().timeline.live, ...(await values())]).toEqual([false, undefined, '7', '9']);

  await session.close();
  const next = await startSession(folder);
  await next.session.start({});
  await next.ask('connect', { address: next.adapter.address });
  expect(next.session.status()).toMatchObject({
    definitions: { paths: { length: 2 } },
    links: [{ boundTo: ['MOTOR', 'imu'] }],
  });
});

it('decodes a recording with its own definitions, says how those on disk differ, and switches', async () => {
  const { adapter, ask, defs, link, status, value } = await setUp(per('b'));
  await ask('bind', { bus: 'slcan0', to: ['MAIN'] });
  adapter.write('t001107\r');
  await expect.poll(() => value('MAIN/b/x')).toBe('7');
  const { path } = status().recording;
  await ask('disconnect', { link });
  const recorded = readFileSync(path);
  expect(status().timeline.stored).toEqual({ isInUse: true, conflicts: null });

  writeFiles(defs, per('a', 'b'));
  await expect
    .poll(() => status().timeline.stored)
    .toEqual({ isInUse: true, conflicts: '1 message renumbered, 1 added' });
  expect([await value('MAIN/a/x'), await value('MAIN/b/x')]).toEqual([undefined, '7']);
  await ask('decodeWith', { definitions: 'disk' });
  expect([await value('MAIN/a/x'), await value('MAIN/b/x')]).toEqual(['7', undefined]);
  await ask('bind', { bus: 'slcan0', to: ['MOTOR'] });
  await ask('decodeWith', { definitions: 'stored' });
  expect([await value('MOTOR/rpm/x'), readFileSync(path).equals(recorded)]).toEqual(['7', true]);
});

it('keeps what is loaded when something else cannot be', async () => {
  const { ask, defs, folder, status } = await setUp(odyssey());
  writeFiles(folder, { 'empty/README.md': '' });
  await expect(ask('open', { paths: [join(folder, 'empty')] })).rejects.toThrow('no definition files');
  expect(status().definitions.paths).toEqual([defs]);
  await ask('removeDefinitions', { path: defs });
  expect(status().definitions).toBeNull();
});
