import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { beforeEach, expect, it, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { startServer } from '../../electron/server/server';
import { NO_SOCAT } from '../support/needs';
import { scratch } from '../support/scratch';
import { startSession } from '../support/session';
import { startAdapter } from '../support/slcan-emulator';

beforeEach(({ skip }) => skip(...NO_SOCAT));

async function setUp() {
  const folder = scratch();
  const { session, client, ask, adapter, recordings } = await startSession(folder);
  const define = (divisor) => {
    const points = [{ size: 8, format: `divide${divisor}`, default: 1 }];
    const fan = { id: '0x10', desc: 'Fan', key: 'Fan', points, fields: [{ name: 'Fan', values: [1] }] };
    writeFileSync(join(folder, 'car.json'), JSON.stringify([fan]));
    return ask('loadDefinitions', { path: join(folder, 'car.json') });
  };
  await define(1);
  await ask('connect', { address: adapter.address });
  const link = session.status().links[0].id;
  const command = { link, catalogVersion: session.definitions.version, message: 0, values: ['7'], repeat: true };
  return { session, client, ask, adapter, define, link, command, recordings };
}

it.each([
  ['the window goes away', ({ client }) => client.gone('it closed'), false],
  ['the window stops asking', () => {}, false],
  ['the engine dies', ({ session }) => session.capture.intake.engine.worker.terminate(), false],
  ['the definitions change', ({ define }) => define(2), true],
])('stops a broadcast for good when %s', async (_, cause, staysArmed) => {
  const rig = await setUp();
  const { session, ask, adapter, link, command } = rig;
  await ask('arm', { link });
  await ask('send', command);
  await expect.poll(() => adapter.transmitted[0]).toBe('t010107');
  await cause(rig);
  await expect.poll(() => session.status().broadcasts).toEqual([]);
  expect(session.status().links[0].armed).toBe(staysArmed);
  await delay(100);
  const sent = adapter.transmitted.length;
  await delay(1000);
  expect(adapter.transmitted).toHaveLength(sent);
});

it('disarms a link that is unplugged, and says so', async () => {
  const { session, ask, adapter, link, command } = await setUp();
  await ask('arm', { link });
  await ask('send', command);
  await adapter.unplug();
  await expect.poll(() => session.status().links[0].problem).toContain('unplugged');
  expect(session.status()).toMatchObject({ broadcasts: [], links: [{ armed: false }] });
  await expect(ask('arm', { link })).rejects.toThrow('unplugged');
});

it('keeps the name of a lost link from the next adapter', async () => {
  const { session, ask, adapter } = await setUp();
  await adapter.unplug();
  await expect.poll(() => session.status().links[0].problem).toContain('unplugged');
  const other = await startAdapter();
  onTestFinished(other.unplug);
  await ask('connect', { address: other.address });
  expect(session.status().links.map((link) => link.buses[0])).toEqual(['slcan0', 'slcan1']);
});

it('decodes the past anew with changed definitions, and refuses a command made from the old ones', async () => {
  const { ask, adapter, define, link, command, session } = await setUp();
  const fan = async (at) => (await ask('readings', { at, series: ['Fan'] }))[0]?.text;
  adapter.write('t010164\r');
  await expect.poll(() => fan(null)).toBe('100');
  await define(10);
  expect([await fan(null), await fan(session.status().timeline.end)]).toEqual(['10.0', '10.0']);
  await ask('arm', { link });
  await expect(ask('send', command)).rejects.toThrow('definitions have changed');
});

it('leaves one file when the last link is disconnected, and goes on showing it', async () => {
  const { session, ask, adapter, link, recordings } = await setUp();
  adapter.write('t010164\rt0100\rnoise\r');
  await expect.poll(() => session.status().recording).toMatchObject({ frames: 2, malformed: 2, lost: 0 });
  await ask('disconnect', { link });
  expect(readdirSync(recordings)).toEqual([expect.stringMatching(/\.pitwall$/)]);
  expect(session.status()).toMatchObject({ recording: null, timeline: { live: false, frames: 2, malformed: 2 } });
});

it("decodes a log with the team's definitions, never the demo's, and leaves the demo's recording out", async () => {
  const { session, ask, link, recordings } = await setUp();
  await expect(ask('startDemo')).rejects.toThrow('Disconnect from the car');
  await ask('disconnect', { link });
  await ask('startDemo');
  const log = join(recordings, '..', 'run.log');
  writeFileSync(log, '(1.000000) can0 010#2A\n(2.000000) can0 080#0102030405060708\n');
  await ask('openLogs', { paths: [log] });
  const readings = await ask('readings', { at: null, series: ['Fan', 'BMS/Pack/Voltage'] });
  expect(readings).toMatchObject([{ text: '42' }, null]);
  expect(session.status()).toMatchObject({ demo: false, links: [] });
  expect(readdirSync(recordings)).toEqual([expect.stringMatching(/\.pitwall$/), 'Imported']);
});

it('checks every request', async () => {
  const { ask } = await setUp();
  await expect(ask('constructor')).rejects.toThrow('no such request');
  await expect(ask('arm', { link: 'all' })).rejects.toThrow('is invalid');
});

it('serves only its own page, and disarms when the socket that armed is lost', async () => {
  const { session, link } = await setUp();
  const server = await startServer(session, 0);
  onTestFinished(server.close);
  const { origin, search } = new URL(server.address);
  const statusOf = async (url, headers = {}) => (await once(get(url, { headers }), 'response'))[0].resume().statusCode;
  expect(await statusOf(server.address)).toBe(200);
  expect(await statusOf(origin)).toBe(403);
  expect(await statusOf(server.address, { host: 'other.example' })).toBe(403);

  const open = async (query, options = {}) => {
    const socket = new WebSocket(`${origin.replace('http', 'ws')}/socket${query}`, options);
    await once(socket, 'open');
    return socket;
  };
  await expect(open('?token=wrong')).rejects.toThrow('401');
  await expect(open(search, { origin: 'http://other.example' })).rejects.toThrow('401');

  const socket = await open(search);
  socket.send(JSON.stringify({ id: 1, method: 'arm', params: { link } }));
  await once(socket, 'message');
  expect(session.status().links[0].armed).toBe(true);
  socket.terminate();
  await expect.poll(() => session.status().notices.at(-1)?.text).toContain('lost its connection');
  expect(session.status().links[0].armed).toBe(false);
});
