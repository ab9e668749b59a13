import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { connectAsync } from 'mqtt';
import { beforeEach, expect, it, onTestFinished } from 'vitest';
import { frameLines } from '../../electron/bridge/frame-lines';
import { BatchBuilder } from '../../shared/can/batch';
import { Flag } from '../../shared/can/frame';
import { parseFrameToSend } from '../../shared/can/frame-text';
import { sealLine } from '../../shared/can/line-check';
import { outgoingFrame } from '../../shared/codec/outgoing';
import { startCapture } from '../support/capture';
import { CAR, framesOf, pitwall, startPitwall } from '../support/cli';
import { startBroker } from '../support/mosquitto';
import { NO_MOSQUITTO, NO_POSIX, NO_SOCAT } from '../support/needs';
import { scratch } from '../support/scratch';
import { startSession } from '../support/session';
import { startAdapter } from '../support/slcan-emulator';
import { startStallingRelay } from '../support/stalling-relay';

beforeEach(({ skip }) => {
  skip(...NO_POSIX);
  skip(...NO_SOCAT);
  skip(...NO_MOSQUITTO);
});

const TOPIC = 'car/frames';

async function startSharing(url, defs = []) {
  const adapter = await startAdapter({ profile: 'nakakiyo' });
  const job = startPitwall(['bridge', ...defs, adapter.address, '--broker', url, '--frames', TOPIC]);
  const stop = () => (job.child.kill('SIGINT'), job.status);
  onTestFinished(() => stop().then(adapter.unplug));
  await expect.poll(() => job.stderr).toContain(`other laptops open lines:${url}/${TOPIC}`);
  return { adapter, job, stop };
}

/** Any MQTT client's view of the topic. */
async function subscribe({ url }) {
  const client = await connectAsync(url, { protocolVersion: 5, reconnectPeriod: 0 });
  onTestFinished(() => client.endAsync(true));
  const heard = { client, lines: [], isRetained: false };
  client.on('message', (_, payload, { retain }) => {
    heard.lines.push(...payload.toString().trimEnd().split('\n'));
    heard.isRetained ||= retain;
  });
  await client.subscribeAsync(TOPIC, { qos: 0, rap: true, nl: true });
  return heard;
}

const sequenceOf = (line) => Number(/\$(\d+)\*/.exec(line)[1]);

it('writes every kind of frame as a sealed line of a candump log', () => {
  const batch = new BatchBuilder();
  batch.add(1, 0, 0x123, 0, Uint8Array.of(0xaa));
  batch.add(2, 1, 0x123, Flag.Extended | Flag.Sent, Uint8Array.of(0xbb));
  batch.add(3, 0, 0x456, Flag.Fd | Flag.BitRateSwitch, new Uint8Array(12));
  batch.add(4, 0, 0x7ff, Flag.Remote, new Uint8Array(3));
  batch.add(5, 0, 0x20, Flag.Error, new Uint8Array(8));
  const frames = {
    batch: batch.view(),
    buses: [{ name: 'can0' }, { name: 'Kühl bus' }],
    epoch: 1.7e15,
    firstSequence: 7,
  };
  const lines = [
    '(1700000000.000001) can0 123#AA',
    '(1700000000.000002) Kühl_bus 00000123#BB T',
    `(1700000000.000003) can0 456##1${'00'.repeat(12)}`,
    '(1700000000.000004) can0 7FF#R3',
    '(1700000000.000005) can0 20000020#0000000000000000',
  ].map((line, place) => `${sealLine(line, 7 + place)}\n`);
  expect(`${frameLines(frames, 0, 2)}${frameLines(frames, 2, 5)}`).toBe(lines.join(''));
});

it('shares frames with no definitions, retains none, and warns of a second sender', async () => {
  const broker = await startBroker();
  const heard = await subscribe(broker);
  const { adapter, job, stop } = await startSharing(broker.url);
  for (const line of ['t1231AA', 'r0451']) adapter.hear(line);
  await expect
    .poll(() => heard.lines)
    .toEqual([
      expect.stringMatching(/^\(\d{10}\.\d{6}\) slcan0 123#AA \$0\*[\dA-F]{4}$/),
      expect.stringMatching(/ slcan0 045#R1 \$1\*/),
    ]);
  expect(Math.abs(parseFloat(heard.lines[0].slice(1)) - Date.now() / 1000)).toBeLessThan(120);
  expect(heard.isRetained).toBe(false);

  expect(job.stderr).not.toContain('Another program');
  await heard.client.publishAsync(TOPIC, '666#66\n');
  await expect.poll(() => job.stderr).toContain(`Another program also publishes on ${TOPIC}`);
  expect([await stop(), adapter.transmitted]).toEqual([0, []]);
  expect(job.stderr).toContain('2 frames published, 0 dropped');
});

it.for(['sharing laptop', 'viewer'])(
  'records or counts every frame when the Wi-Fi of the %s drops out',
  async (side) => {
    const broker = await startBroker();
    const relay = await startStallingRelay(broker.port, onTestFinished);
    const urlOf = (name) => (name === side ? `mqtt://127.0.0.1:${relay.port}` : broker.url);
    const path = join(scratch(), 'viewer.pitwall');
    const viewer = startCapture(onTestFinished, { isRecorded: true });
    await viewer.capture.record(path);
    await viewer.capture.connect(`lines:${urlOf('viewer')}/${TOPIC}`);
    const { adapter } = await startSharing(urlOf('sharing laptop'));
    const witness = await subscribe(broker);
    const sent = [];
    function feed(count) {
      for (let left = count; left > 0; left--) {
        const data = sent.length.toString(16).toUpperCase().padStart(8, '0');
        adapter.hear(`t1234${data}`);
        sent.push(`123#${data}`);
      }
    }
    const accountedFor = () => viewer.seen.length + viewer.capture.losses.lost;

    feed(300);
    await expect.poll(() => viewer.seen).toEqual(sent);
    relay.stall();
    feed(300);
    await expect.poll(() => relay.heldText + witness.lines.at(-1)).toContain(sent.at(-1));
    relay.cut();
    relay.resume();
    await expect.poll(() => (feed(5), viewer.seen.length)).toBeGreaterThan(300);
    await expect.poll(accountedFor).toBe(sent.length);

    expect(viewer.arm).toThrow('cannot be armed');
    await viewer.close();
    const { lost, malformed } = viewer.capture.losses;
    expect([lost >= 300, malformed]).toEqual([true, 0]);
    pitwall(['convert', path, `${path}.log`]);
    const log = readFileSync(`${path}.log`, 'utf8');
    expect(log).toContain(`(total drops ${lost})`);
    expect(framesOf(log.replace(/^DROPCOUNT.*\n/gm, ''))).toEqual(sent.toSpliced(300, lost));
  },
);

it('shares frames beside values, and skips a number for a frame that its own link has lost', async () => {
  const broker = await startBroker();
  const heard = await subscribe(broker);
  const { adapter, job, stop } = await startSharing(broker.url, [CAR]);
  adapter.hear('t7FF0');
  await expect.poll(() => heard.lines).toHaveLength(1);
  // The status of an overrun.
  adapter.write('F08\r');
  adapter.hear('t7FF0');
  await expect.poll(() => heard.lines.map(sequenceOf)).toEqual([0, 2]);
  await stop();
  expect(job.stderr).toMatch(/2 values published, 0 dropped\n.*2 frames published, 0 dropped/);
});

it('refuses what cannot be shared, before it opens a link', async () => {
  const { url } = await startBroker();
  const said = (...words) => pitwall(['bridge', '--broker', url, '--seconds', '1', ...words]).stderr;
  for (const topic of ['', 'car/#']) expect(said('demo:car', '--frames', topic)).toContain('must look like car/frames');
  expect(said('demo:car', '--frames', 'Calypso/Bidir/Command/Horn')).toContain('are for commands');
  expect(said('demo:car')).toContain('give DEFS and LINK, or LINK and --frames TOPIC');
  expect(said('demo:car', '--frames', TOPIC, '--transmit')).toContain('--transmit needs DEFS');
  expect(said(`lines:${url}/${TOPIC}`, '--frames', TOPIC)).toContain('each frame would come back for ever');
});

it('records every frame while the broker stands still, and uses up the numbers of those that it drops', async () => {
  const broker = await startBroker();
  const heard = await subscribe(broker);
  const { session, ask, adapter } = await startSession(scratch());
  await ask('startSharing', { broker: broker.url, topic: TOPIC });
  await ask('connect', { address: adapter.address });
  const counts = () => session.status().sharing.brokers[0];
  let sent = 0;
  async function feed(count) {
    adapter.write(`b123F${'5A'.repeat(64)}\r`.repeat(count));
    sent += count;
    await expect.poll(() => session.capture.progress.frames, { interval: 10 }).toBe(sent);
  }

  await feed(1);
  await expect.poll(() => heard.lines).toHaveLength(1);
  broker.process.kill('SIGSTOP');
  while (counts().dropped === 0) await feed(2000);
  broker.process.kill('SIGCONT');
  await expect.poll(async () => (await feed(1), sequenceOf(heard.lines.at(-1)) >= sent - 2)).toBe(true);
  await expect.poll(() => sequenceOf(heard.lines.at(-1))).toBe(sent - 1);
  await expect.poll(() => counts().published + counts().dropped + session.status().sharing.skippedFrames).toBe(sent);
  expect(heard.lines.length).toBeLessThanOrEqual(sent - counts().dropped);
  expect(session.capture.losses.lost).toBe(0);
});

it('shares nothing while a link of the app reads the same topic', async () => {
  const broker = await startBroker();
  const heard = await subscribe(broker);
  const { session, ask } = await startSession(scratch());
  const settings = { broker: broker.url, topic: TOPIC };
  await ask('startSharing', settings);
  await ask('connect', { address: session.status().sharing.viewerAddress });
  await heard.client.publishAsync(TOPIC, `${sealLine('(1700000000.000000) can0 123#AA', 0)}\n`);
  await expect
    .poll(() => session.status().sharing)
    .toMatchObject({ skippedFrames: 1, problem: expect.stringContaining('come back for ever') });
  await ask('stopSharing');
  expect(heard.lines).toEqual([]);
  await expect(ask('startSharing', settings)).rejects.toThrow('come back for ever');
  expect(session.status().sharing).toBeNull();
});

it("shares the app's own frames as sent, goes on in the next run, and saves no password", async () => {
  const broker = await startBroker();
  const heard = await subscribe(broker);
  const folder = scratch();
  const { session, ask, adapter } = await startSession(folder);
  await ask('startSharing', { broker: broker.url.replace('//', '//crew:h0rn@'), topic: TOPIC });
  await ask('connect', { address: adapter.address });
  const link = session.status().links[0].id;
  await ask('arm', { link });
  await session.capture.gate.send({
    ...outgoingFrame(parseFrameToSend('321#01')),
    to: session.capture.destination(link),
  });
  await ask('disconnect', { link });
  await ask('connect', { address: adapter.address });
  adapter.hear('t1231AA');
  await expect
    .poll(() => heard.lines)
    .toEqual([expect.stringContaining(' 321#01 T $0*'), expect.stringContaining(' 123#AA $1*')]);

  const status = session.status();
  expect(status.lastBroker).toEqual({ broker: broker.url, user: 'crew', topic: TOPIC });
  await session.close();
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  for (const { parentPath, name } of files)
    expect(readFileSync(join(parentPath, name)).includes('h0rn'), name).toBe(false);
  expect(JSON.stringify(status)).not.toContain('h0rn');
});
