import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, it, onTestFinished } from 'vitest';
import { decodeCommandData, encodeJson, encodeServerData } from '../../electron/bridge/payloads';
import { publicationsOf } from '../../electron/bridge/publications';
import { BatchBuilder } from '../../shared/can/batch';
import { Flag } from '../../shared/can/frame';
import { FrameDecoder } from '../../shared/codec/frame-decoder';
import { MessageBuses } from '../../shared/series/message-buses';
import { load } from '../support/catalogs';
import { startPitwall } from '../support/cli';
import { writeFiles } from '../support/files';
import { commandData, floats, serverData, startBroker, startGuardedBroker } from '../support/mosquitto';
import { NO_MOSQUITTO, NO_SOCAT } from '../support/needs';
import { scratch } from '../support/scratch';
import { startSession } from '../support/session';
import { startAdapter } from '../support/slcan-emulator';

beforeEach(({ skip }) => {
  skip(...NO_SOCAT);
  skip(...NO_MOSQUITTO);
});

const byte = (changes) => ({ size: 8, ...changes });
const definitions = (clients = []) => ({
  'car.json': [
    {
      id: '0x10',
      desc: 'Cell',
      clients,
      points: [byte(), byte({ format: 'divide10' }), byte()],
      fields: [{ name: 'Cell/{1}', unit: 'V', values: [2, 3] }],
    },
    {
      id: '0x20',
      desc: 'Fan',
      key: 'Fan',
      points: [byte({ default: 4, format: 'divide10' })],
      fields: [{ name: 'Calypso/Bidir/State/Fan/Duty', unit: '%', values: [1] }],
    },
    { id: '0x30', desc: 'Horn', key: 'Horn', bidir_mode: 'oneshot', points: [byte()] },
  ],
  'pack.dbc': 'BO_ 64 Pack: 1 N\n SG_ Heat : 0|8@1+ (1,-40) [0|0] "C" N',
});

async function startBridge(url, words = [], { clients = [], env = {} } = {}) {
  const adapter = await startAdapter();
  const job = startPitwall(
    ['bridge', writeFiles(scratch(), definitions(clients)), adapter.address, '--broker', url, ...words],
    { env: { ...process.env, ...env } },
  );
  const stop = () => (job.child.kill('SIGINT'), job.status);
  onTestFinished(() => stop().then(adapter.unplug));
  await expect.poll(() => job.stderr).toMatch(/^bridging|^pitwall:/m);
  return { adapter, job, stop };
}

it('speaks protobuf as Calypso does, and takes nothing else for a command', () => {
  expect(encodeServerData('V', 1_700_000_000_000_001, [1.5, 2n]).toString('hex')).toBe(
    '120156188180f9c0c1c4820322080000c03f00000040',
  );
  const decode = (hex) => decodeCommandData(Buffer.from(hex, 'hex'));
  expect(['', commandData(0.1, -3), `0d${floats(0.1)}0d${floats(-3)}`].map(decode)).toEqual([[], [0.1, -3], [0.1, -3]]);
  for (const hex of ['0a08000000', '0a03000000', '0801', '1001', '7b7d'])
    expect(() => decode(hex)).toThrow('no CommandData');
});

it('writes JSON that is flat, exact and always valid', () => {
  const json = (unit, ...values) => encodeJson(unit, 1_700_000_000_000_001, values).toString();
  expect(json('°"', 0.1)).toBe('{"time":1700000000000.001,"value":0.1,"unit":"°\\""}');
  expect(json('', NaN, -Infinity, 2n ** 64n - 1n)).toBe(
    '{"time":1700000000000.001,"value":null,"value_1":null,"value_2":18446744073709551615,"unit":""}',
  );
});

it('publishes JSON when asked to, and still takes only CommandData for a command', async () => {
  const { url, listen } = await startBroker();
  const { heard, command } = await listen();
  const { adapter, job } = await startBridge(url, ['--payload', 'json', '--transmit']);
  for (const line of ['t0103071902', 't040141']) adapter.hear(line);
  await expect.poll(() => Object.keys(heard)).toEqual(['Cell/7', 'pack/Pack/Heat']);
  const time = expect.closeTo(Date.now(), -6);
  expect(Object.values(heard).map((hex) => JSON.parse(Buffer.from(hex, 'hex').toString()))).toEqual([
    { time, value: 2.5, value_1: 2, unit: 'V' },
    { time, value: 25, unit: 'C' },
  ]);
  await command('Horn', Buffer.from('{"value":1}').toString('hex'));
  await command('Horn', commandData(2));
  await expect.poll(() => adapter.transmitted).toEqual(['t030102']);
  await expect.poll(() => job.stderr).toContain('its payload is no CommandData');
});

it("numbers errors as Calypso does, and keeps our own frames from passing for the car's", () => {
  const [batch, decoder] = [new BatchBuilder(), new FrameDecoder(load(definitions()), [{ name: 'a', binding: null }])];
  for (const [id, flags] of [
    [0x20, Flag.Error],
    [0x200, Flag.Error],
    [0x10, Flag.Sent],
  ])
    batch.add(0, 0, id, flags, new Uint8Array(8));
  const error = { topic: 'Calypso/Events/ErrorFrame', unit: 'CanError enum' };
  expect([0, 1, 2].map((index) => publicationsOf(decoder, batch.view(), index))).toEqual([
    [{ ...error, values: [5] }],
    [{ ...error, values: [10] }],
    [],
  ]);
});

it('gives each bus its own topics once a message is on two', () => {
  const decoder = new FrameDecoder(
    load(definitions()),
    ['a', 'b'].map((name) => ({ name, binding: null })),
  );
  const buses = new MessageBuses(decoder);
  const topicsOf = (bus) => {
    const batch = new BatchBuilder();
    batch.add(0, bus, 64, 0, Uint8Array.of(60));
    buses.noteFrames(batch.view());
    return publicationsOf(decoder, batch.view(), 0, buses).map(({ topic }) => topic);
  };
  expect([0, 1, 0].flatMap(topicsOf)).toEqual(['pack/Pack/Heat', 'pack/Pack/Heat on b', 'pack/Pack/Heat on a']);
});

it("publishes every field, also on its clients' port, and goes on after the broker has restarted", async () => {
  const [broker, other] = [await startBroker(), await startBroker()];
  const [{ heard }, { heard: heardByClient }] = [await broker.listen(), await other.listen()];
  const { adapter, job, stop } = await startBridge(broker.url, [], { clients: [other.port] });
  for (const line of ['t0103071902', 't040141', 't1230', 'r0451']) adapter.hear(line);
  await expect
    .poll(() => heard)
    .toEqual({
      'Cell/7': serverData('V', 2.5, 2),
      'pack/Pack/Heat': serverData('C', 25),
      'Calypso/Unknown': serverData('ID', 0x123),
      'Calypso/Events/RemoteFrame': serverData('id', 0x45),
    });
  await expect.poll(() => heardByClient).toEqual({ 'Cell/7': heard['Cell/7'] });

  await broker.stop();
  await expect.poll(() => job.stderr).toContain('Values are dropped');
  adapter.hear('t040142');
  // The client's broker is still up. Once it has this later frame, both frames were dropped for the first broker.
  adapter.hear('t0103081902');
  await expect.poll(() => heardByClient).toHaveProperty(['Cell/8']);
  await broker.start();
  const after = await broker.listen();
  await expect.poll(() => job.stderr).toContain('is connected');
  adapter.hear('t040143');
  await after.command('Horn', commandData(1));
  await expect
    .poll(() => [after.heard, job.stderr])
    .toEqual([{ 'pack/Pack/Heat': serverData('C', 27) }, expect.stringContaining('commands are not allowed')]);
  expect([await stop(), job.stderr, adapter.transmitted]).toEqual([
    0,
    expect.stringContaining('5 values published, 2 dropped'),
    [],
  ]);
});

it("says once, and not as a warning, that a client's port has no broker, and uses one that starts later", async () => {
  const broker = await startBroker();
  const late = await startBroker();
  const never = await startBroker();
  await Promise.all([late.stop(), never.stop()]);
  const { heard } = await broker.listen();
  const { adapter, job, stop } = await startBridge(broker.url, [], { clients: [late.port, never.port] });
  await expect.poll(() => job.stderr.match(/^No broker answers/gm)).toHaveLength(2);
  adapter.hear('t0103071902');
  await expect.poll(() => heard).toHaveProperty(['Cell/7']);

  await late.start();
  const { heard: heardLate } = await late.listen();
  await expect.poll(() => job.stderr).toContain(`${late.url} is connected`);
  adapter.hear('t0103081902');
  await expect.poll(() => heardLate).toHaveProperty(['Cell/8']);
  expect(await stop()).toBe(0);
  expect(job.stderr).toContain(`${late.url}: 1 value published, 0 dropped`);
  expect(job.stderr.split('\n').filter((line) => line.includes(never.url))).toEqual([
    expect.stringMatching(/^No broker answers .* Calypso/),
  ]);
  expect(job.stderr).not.toContain('Cannot reach');
});

it('sends commands in both modes, but none that is retained, malformed, out of range, short or unknown', async () => {
  const broker = await startBroker();
  const { heard, command } = await broker.listen();
  await command('Horn', commandData(9), true);
  const { adapter, job } = await startBridge(broker.url, ['--transmit']);
  await command('Horn', commandData(8), true);
  for (const [key, hex] of [
    ['Fan', 'ffff'],
    ['Fan', commandData(26)],
    ['Fan', commandData(NaN)],
    ['Horn', ''],
    ['Siren', ''],
  ])
    await command(key, hex);
  await command('Horn', commandData(1));
  await command('Fan', commandData(25.5));
  await expect.poll(() => adapter.transmitted).toEqual(['t030101', 't0201FF', 't0201FF']);
  expect(heard['Calypso/Bidir/State/Fan/Duty']).toEqual(serverData('%', 25.5));
  for (const reason of [
    'it is retained',
    'no CommandData',
    'cannot be 26',
    'cannot be NaN',
    'needs a value',
    'no message has that key',
  ])
    expect(job.stderr).toContain(reason);
  await command('Fan', '');
  await expect.poll(() => adapter.transmitted.at(-1)).toBe('t020128');
});

it('refuses to transmit with a --bus name that the link lacks', async () => {
  const words = ['--transmit', '--defaults', '--bus', 'can0=CAN'];
  const { adapter, job } = await startBridge((await startBroker()).url, words);
  expect([await job.status, job.stderr, adapter.transmitted]).toEqual([
    1,
    expect.stringMatching(/--bus names can0.* slcan0/),
    [],
  ]);
});

it('warns of a list of values that is short, and refuses a command whose definition has a misspelt key', async () => {
  const { url, listen } = await startBroker();
  const { command } = await listen();
  const { session, ask, adapter, folder, link, bridge } = await startApp({ broker: url });
  const pair = { id: '0x1', key: 'Pair', points: [byte({ default: 0 }), byte({ name: 'Limit', default: 200 })] };
  writeFiles(folder, { 'more.json': [pair, { id: '0x2', key: 'Typo', points: [byte({ singed: true, default: 0 })] }] });
  await ask('loadDefinitions', { path: join(folder, 'more.json') });
  await ask('arm', { link });
  await ask('allowCommands', { link });
  await command('Typo', commandData(1));
  await command('Pair', commandData(5));
  await expect.poll(() => [adapter.transmitted[0], bridge().refusedCommands]).toEqual(['t001205C8', 1]);
  const notices = session.status().notices.map(({ text }) => text);
  expect(notices).toContainEqual(expect.stringContaining('"singed" is no key'));
  expect(notices).toContainEqual(expect.stringMatching(/short.*Limit = 200/));
});

it('sends no command that has waited for a busy main thread', async () => {
  const { url, port } = await startBroker();
  const { session, ask, adapter, link, bridge } = await startApp({ broker: url });
  await ask('arm', { link });
  await ask('allowCommands', { link });
  // Another process publishes, while this thread is held up.
  const publish = `require('mqtt').connectAsync('mqtt://127.0.0.1:${port}').then(async (client) => {
    await client.publishAsync('Calypso/Bidir/Command/Horn', Buffer.from('${commandData(1)}', 'hex'), { qos: 1 });
    setTimeout(() => process.exit(), 1500);
  })`;
  await ask('status');
  execFileSync(process.execPath, ['-e', publish]);
  await expect.poll(() => bridge().refusedCommands).toBe(1);
  expect([adapter.transmitted, session.status().notices.at(-1).text]).toEqual([
    [],
    expect.stringContaining('too busy'),
  ]);
});

it('starts broadcasts by itself only with --defaults', async () => {
  const { adapter } = await startBridge((await startBroker()).url, ['--transmit', '--defaults']);
  await expect.poll(() => adapter.transmitted).toEqual(['t020128', 't020128']);
});

it('warns of a rival before its first broadcast, and of no lost broker at its own end', async () => {
  const [broker, adapter] = [await startBroker(), await startAdapter()];
  const rival = setInterval(() => adapter.transmitted.length === 0 && adapter.hear('t020100'), 20);
  onTestFinished(() => (clearInterval(rival), adapter.unplug()));
  const words = ['--broker', broker.url, '--transmit', '--defaults', '--seconds', '0.3'];
  const job = startPitwall(['bridge', writeFiles(scratch(), definitions()), adapter.address, ...words]);
  expect([await job.status, job.stderr.match(/^warning: [^.]*/gm)]).toEqual([
    0,
    ['warning: Another node on slcan0 is sending 020'],
  ]);
});

it('uses TLS and credentials, and fails on wrong ones without repeating them', async () => {
  const { heard, ca, url } = await startGuardedBroker();
  const [untrusted, wrong] = [
    await startBridge(url),
    await startBridge(url.replace('//', '//crew:guess@'), ['--ca', ca]),
  ];
  expect([await untrusted.job.status, untrusted.job.stderr]).toEqual([
    1,
    expect.stringContaining('self-signed certificate'),
  ]);
  expect([await wrong.job.status, wrong.job.stderr]).toEqual([
    1,
    expect.stringContaining('refuses the user name or password'),
  ]);
  expect(wrong.job.stderr).not.toContain('guess');
  const { adapter } = await startBridge(url, ['--ca', ca, '--user', 'crew'], {
    env: { PITWALL_MQTT_PASSWORD: 'h0rn@t' },
  });
  adapter.hear('t040141');
  await expect.poll(() => heard).toEqual({ 'pack/Pack/Heat': serverData('C', 25) });
});

async function startApp(settings) {
  const folder = writeFiles(scratch(), definitions());
  const app = await startSession(folder);
  await app.ask('loadDefinitions', { path: join(folder, 'car.json') });
  await app.ask('startBridge', settings);
  await app.ask('connect', { address: app.adapter.address });
  return { ...app, folder, link: app.session.status().links[0].id, bridge: () => app.session.status().bridge };
}

it('takes commands in the app only when armed and asked to, until Stop all, and saves no password', async () => {
  const { command, ca, url } = await startGuardedBroker();
  const { session, ask, adapter, folder, link, bridge } = await startApp({
    broker: url.replace('//', '//crew:h0rn%40t@'),
    ca,
  });
  await expect(ask('allowCommands', { link })).rejects.toThrow('disarmed');
  await ask('arm', { link });
  await command('Horn', commandData(1));
  await expect.poll(() => bridge().refusedCommands).toBe(1);
  await ask('allowCommands', { link });
  await command('Horn', commandData(2));
  await expect.poll(() => adapter.transmitted).toEqual(['t030102']);
  await ask('stopAll');
  await command('Fan', '');
  await expect.poll(bridge).toMatchObject({ refusedCommands: 2, commandLink: null });
  expect(adapter.transmitted).toHaveLength(1);

  const status = JSON.stringify(session.status());
  await session.close();
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const saved = files.map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'latin1')).join();
  expect([saved.includes('crew'), (saved + status).includes('h0rn')]).toEqual([true, false]);
});

it("lets neither a broadcast nor the window's repeat replace the other unasked", async () => {
  const { url, listen } = await startBroker();
  const { command } = await listen();
  const { session, ask, link, bridge } = await startApp({ broker: url });
  const repeat = () => ask('send', { link, what: { frame: '020#64' }, periodMs: 60_000 });
  const repeated = () => session.capture.gate.repetitions;
  await ask('arm', { link });
  await ask('allowCommands', { link });
  await repeat();
  await command('Fan', '');
  await expect.poll(() => bridge().refusedCommands).toBe(1);
  expect(repeated()).toMatchObject([{ frame: '020#64' }]);
  await ask('stopSending', { id: repeated()[0].id });
  await command('Fan', '');
  await expect.poll(repeated).toMatchObject([{ frame: '020#28' }]);
  expect(await repeat()).toEqual({ warning: expect.stringContaining('repeated by Commands from MQTT') });
});

it('drops and counts what a stalled broker does not take, and records all of it', async () => {
  const broker = await startBroker();
  const { session, adapter, bridge } = await startApp({ broker: broker.url });
  broker.process.kill('SIGSTOP');
  let fed = 0;
  while (bridge().brokers[0].dropped === 0) {
    adapter.write('t0103071902\r'.repeat(20_000));
    fed += 20_000;
    await expect.poll(() => session.status().recording.frames).toBe(fed);
  }
  const accounted = ({ brokers: [{ published, dropped }], skippedFrames }) => published + dropped + skippedFrames;
  await expect.poll(() => accounted(bridge())).toBe(fed);
  expect([bridge().brokers[0].isConnected, session.status().recording.lost]).toEqual([true, 0]);
});
