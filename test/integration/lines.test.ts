import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connectAsync } from 'mqtt';
import { beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { tcpSource } from '../../electron/links/lines/tcp-source';
import { sealLine } from '../../shared/can/line-check';
import { numberedFrame, numberedLine, seededRandom, throughBadRadio } from '../support/bad-radio';
import { startCapture } from '../support/capture';
import { CAR, framesOf, pitwall, startPitwall } from '../support/cli';
import { startRadio, startTcpSender, startUdpSender } from '../support/line-senders';
import { startBroker, startGuardedBroker } from '../support/mosquitto';
import { NO_GCC, NO_MOSQUITTO, NO_POSIX, NO_SOCAT } from '../support/needs';
import { scratch } from '../support/scratch';
import { startSession } from '../support/session';
import { letTimePass } from '../support/waiting';

const TOPIC = 'car/frames';
const numbers = (count) => Array.from({ length: count }, (_, number) => number);

async function startMqttSender() {
  const broker = await startBroker();
  const client = await connectAsync(broker.url, { reconnectPeriod: 50 });
  client.on('error', () => {});
  onTestFinished(() => client.endAsync(true));
  return {
    address: `lines:${broker.url}/${TOPIC}`,
    send: (bytes, retain = false) => client.publishAsync(TOPIC, bytes, { qos: 1, retain }),
    start: broker.start,
    stop: broker.stop,
  };
}

const SENDERS = {
  serial: () => startRadio(scratch()),
  tcp: startTcpSender,
  udp: startUdpSender,
  mqtt: startMqttSender,
};
const NEEDS = { serial: NO_SOCAT, mqtt: NO_MOSQUITTO };

async function started(kind) {
  const sender = await SENDERS[kind]();
  onTestFinished(sender.stop);
  return sender;
}

async function connected(kind) {
  const sender = await started(kind);
  const run = startCapture(onTestFinished);
  await run.capture.connect(sender.address);
  return { ...run, sender };
}

describe.each(Object.keys(SENDERS))('lines over %s', (kind) => {
  beforeEach(({ skip }) => NEEDS[kind] && skip(...NEEDS[kind]));

  it('records or counts each line that a relay drops, splits, corrupts or delays, and writes nothing', async () => {
    const sender = await started(kind);
    const out = scratch('run.pitwall');
    const job = startPitwall(['record', sender.address, '--out', out]);
    onTestFinished(() => void job.child.kill());
    await expect.poll(() => job.stderr).toContain('recording');
    const { pieces, spoilt } = throughBadRadio(
      numbers(600).map((number) => numberedLine(number)),
      7,
    );
    const random = seededRandom(7);
    for (const piece of pieces) {
      if (random() < 0.1) await letTimePass(30 * random());
      await sender.send(piece);
    }
    const whole = numbers(600).filter((number) => !spoilt.has(number));
    const log = () => (pitwall(['convert', out, `${out}.log`, '--force']), readFileSync(`${out}.log`, 'utf8'));
    await expect.poll(log).toContain(numberedFrame(599));
    job.child.kill('SIGINT');
    await job.status;
    const saved = log();
    expect(framesOf(saved.replace(/^DROPCOUNT.*\n/gm, ''))).toEqual(whole.map(numberedFrame));
    expect(sender.heard ?? '').toBe('');
    if (NO_POSIX[0]) return;
    const drops = saved.match(/(?<=dropped )\d+/g).map(Number);
    expect(drops.reduce((sum, count) => sum + count)).toBe(spoilt.size);
    expect(job.stderr).toContain(`${spoilt.size} frames lost.\n${whole.length} frames saved`);
  });

  // UDP has no connection to lose.
  const itWithConnection = kind === 'udp' ? () => {} : it;
  itWithConnection('comes back by itself, and counts what it missed', async () => {
    const { sender, capture, seen, status } = await connected(kind);
    await sender.send(numberedLine(0));
    await expect.poll(() => seen).toHaveLength(1);
    await sender.stop();
    await expect.poll(() => status().problem).toContain('It reconnects by itself');
    await sender.start();
    await expect.poll(() => status().problem).toBeNull();
    await sender.send(numberedLine(10));
    await expect.poll(() => seen).toEqual([0, 10].map(numberedFrame));
    expect([capture.losses.lost, status().reception.lost, capture.buses.length]).toEqual([9, 9, 1]);
  });

  it('cannot be armed, and is not opened twice', async () => {
    const { sender, capture, arm, send, status } = await connected(kind);
    expect(status()).toMatchObject({ canSend: false, buses: [], reception: { ageSeconds: null, isSealed: null } });
    for (const attempt of [arm, () => send('123#AA')]) expect(attempt).toThrow('cannot be armed');
    await expect(capture.connect(sender.address)).rejects.toThrow('already connected');
  });
});

it('is refused by every command that sends', async () => {
  const sender = await started('tcp');
  const folder = scratch();
  const steps = join(folder, 'steps.txt');
  const log = join(folder, 'one.log');
  writeFileSync(steps, 'send 123#AA\n');
  writeFileSync(log, '(1.000000) can0 123#AA\n');
  const commands = [
    ['send', sender.address, '123#AA'],
    ['send', 'lines:/dev/no-such-radio', '123#AA'],
    ['run', steps, sender.address],
    ['replay', log, sender.address],
    ['simulate', CAR, '--to', sender.address, '--force'],
    ...(NO_MOSQUITTO[0] ? [] : [['bridge', CAR, sender.address, '--transmit', '--broker', (await startBroker()).url]]),
  ];
  for (const job of commands.map((words) => startPitwall(words)))
    expect([await job.status, job.stderr]).toEqual([1, expect.stringContaining('only receives telemetry')]);
  expect(sender.heard).toBe('');
});

it('reads every kind of frame on eight buses, in large messages', async ({ skip }) => {
  skip(...NO_MOSQUITTO);
  const { sender, capture, seen, frames } = await connected('mqtt');
  const kinds = [
    '123#0102030405060708',
    `00000456##3${'5A'.repeat(64)}`,
    '123#R3',
    '20000004#0004000000000000',
    '7FF# T',
  ];
  const count = 40_000;
  const lineOf = (number) =>
    sealLine(`(1718000000.${String(14 * number).padStart(6, '0')}) bus${number % 8} ${kinds[number % 5]}`, number);
  for (let first = 0; first < count; first += 2000)
    await sender.send(
      numbers(2000)
        .map((number) => `${lineOf(first + number)}\n`)
        .join(''),
    );
  await expect.poll(() => seen.length).toBe(count);
  expect(seen.every((text, number) => text === kinds[number % 5].replace(/(.*) T/, 'sent $1'))).toBe(true);
  expect(frames.every(({ bus }, number) => bus === `bus${number % 8}`)).toBe(true);
  expect(capture.losses).toEqual({ lost: 0, malformed: 0, unsent: 0 });
});

it('ignores a retained message, and takes one line in each message', async ({ skip }) => {
  skip(...NO_MOSQUITTO);
  const sender = await started('mqtt');
  await sender.send('(1.000000) can0 111#01', true);
  const { capture, seen, status } = startCapture(onTestFinished);
  await capture.connect(sender.address);
  await sender.send('(2.000000) can0 222#02');
  await expect.poll(() => seen).toEqual(['222#02']);
  expect(status().reception).toMatchObject({ isSealed: false, malformed: 0 });
});

it('gives up a TCP connection whose lines stop', async () => {
  const sender = await started('tcp');
  const reasons = [];
  const close = await tcpSource('127.0.0.1', sender.port, 50).open({ bytes() {}, lost: (text) => reasons.push(text) });
  onTestFinished(close);
  await sender.send(numberedLine(0));
  await expect.poll(() => reasons).toEqual([expect.stringContaining('Nothing has come from')]);
});

it('says why a sender cannot be reached', async () => {
  const sender = await started('tcp');
  await sender.stop();
  const { capture } = startCapture(onTestFinished);
  await expect(capture.connect(sender.address)).rejects.toThrow('nothing listens on that port');
  await expect(capture.connect(`lines:mqtt://127.0.0.1:${sender.port}/car`)).rejects.toThrow('no broker listens');
  await expect(capture.connect(`lines:${scratch('radio')}`)).rejects.toThrow('no serial port');
});

it("keeps two links' buses apart when they have one name", async () => {
  const { sender, capture, frames, notices } = await connected('tcp');
  const second = await started('udp');
  await capture.connect(second.address);
  await sender.send(numberedLine(0));
  await expect.poll(() => frames).toHaveLength(1);
  await second.send(numberedLine(0));
  await expect.poll(() => frames.map(({ bus }) => bus)).toEqual(['can0', 'can0-0']);
  expect(notices).toEqual([expect.stringContaining('recorded as can0-0')]);
});

it('binds a bus by the name in its lines, and says at the end what it could not tell', async ({ skip }) => {
  skip(...NO_POSIX);
  const sender = await started('tcp');
  const out = scratch('run.pitwall');
  const words = ['--out', out, '--defs', CAR, '--bus', 'raw=', '--bus', 'typo='];
  const job = startPitwall(['record', `${sender.address}?buses=can0,raw`, ...words]);
  onTestFinished(() => void job.child.kill());
  await expect.poll(() => job.stderr).toContain('recording');
  await sender.send('(1.0) raw 080#00010000\n(1.1) can0 080#101BDAFF\n');
  const values = () => pitwall(['decode', out, '--format', 'jsonl']).stdout.match(/(?<=Pack\/Voltage":)[\d.]+/g);
  await expect.poll(values).toEqual(['412.3']);
  job.child.kill('SIGINT');
  expect(await job.status).toBe(0);
  expect(job.stderr).toMatch(/cannot tell how many frames were lost.*\n.*--bus names typo, but/);
});

it("reads the lines of the manual's C code", async ({ skip }) => {
  skip(...NO_GCC);
  const folder = scratch();
  const manual = readFileSync('docs/telemetry.md', 'utf8');
  const main = `int main(void) {
    char line[80];
    const uint8_t data[] = {0, 1, 2, 3, 4, 5, 0x80, 0xFF};
    telemetry_line(line, 4294967000u, 0x12, 0, data, 0); fputs(line, stdout);
    telemetry_line(line, 4294967005u, 0x13, 0, data, 1);
    telemetry_line(line, 4294967295u, 0x18FF50E5, 1, data, 8); fputs(line, stdout);
  }`;
  writeFileSync(join(folder, 'car.c'), /```c\n(.*?)```/s.exec(manual)[1] + main);
  execFileSync('gcc', ['-std=c99', '-Wall', '-Wextra', '-Werror', 'car.c', '-o', 'car'], { cwd: folder });
  const { sender, capture, seen, frames } = await connected('tcp');
  await sender.send(execFileSync(join(folder, 'car')));
  await expect.poll(() => seen).toEqual(['012#', '18FF50E5#00010203040580FF']);
  expect([frames[1].time - frames[0].time, capture.losses.lost]).toEqual([295_000, 1]);
  expect(manual).toContain(sealLine('(12.250000) can0 123#AABB', 41));
});

describe('a password', () => {
  beforeEach(({ skip }) => [NO_MOSQUITTO, NO_SOCAT].forEach((need) => skip(...need)));
  const SECRETS = /h0rn|guess/;
  const filesIn = (folder) =>
    readdirSync(folder, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => readFileSync(join(entry.parentPath, entry.name), 'latin1'))
      .join('\n');

  it('opens a broker with TLS in the app, and is in no status, error or file', async () => {
    const { broker, ca, url } = await startGuardedBroker();
    const addressWith = (login) => `lines:${url.replace('//', `//${login}@`)}/${TOPIC}?ca=${ca}`;
    const folder = scratch();
    const { session, client, ask } = await startSession(folder);
    const told = [];
    const mistakes = {
      [addressWith('crew:guess')]: 'refuses the user name or password',
      [addressWith('crew')]: 'Passwords are not saved',
      [addressWith('crew:guess').split('?')[0]]: 'self-signed certificate',
      [addressWith('crew:guess').replace('lines:', '')]: 'is no link',
      [`${addressWith('crew:guess')}&ca=x`]: 'twice',
    };
    for (const [address, reason] of Object.entries(mistakes)) {
      told.push(await client.handle('connect', { address }));
      expect(told.at(-1).error).toContain(reason);
    }

    await ask('connect', { address: addressWith('crew:h0rn%40t') });
    const link = () => session.status().links[0];
    expect([link().address, session.status().lastAddress]).toEqual([addressWith('crew'), addressWith('crew')]);
    const path = join(folder, 'team.workspace.json');
    await ask('saveWorkspace', { as: { path, replace: false } });
    await broker.stop();
    await expect.poll(() => link().problem).toContain('no broker listens');
    told.push(session.status());
    await broker.start();
    await expect.poll(() => link().problem).toBeNull();
    await ask('disconnect', { link: link().id });
    // As Reconnect does.
    await ask('connect', { address: addressWith('crew') });
    await ask('disconnect', { link: link().id });

    const typedByHand = scratch('other.workspace.json');
    writeFileSync(typedByHand, JSON.stringify({ pitwallWorkspace: 1, links: [addressWith('other:guess')] }));
    await ask('openWorkspace', { path: typedByHand });
    expect(session.status().workspace.links).toEqual([addressWith('other')]);
    expect(readFileSync(path, 'utf8')).toContain('crew@127.0.0.1');
    expect(JSON.stringify([told, session.status()]) + filesIn(folder)).not.toMatch(SECRETS);
  });

  it('is taken from the address or the environment by commands, which do not repeat it', async () => {
    const { ca, url } = await startGuardedBroker();
    const other = await startBroker();
    const addressWith = (login) => `lines:${url.replace('//', `//${login}@`)}/${TOPIC}?ca=${ca}`;
    const folder = scratch();
    const record = (login, name) => ['record', addressWith(login), '--out', join(folder, name), '--seconds', '0.1'];
    const jobs = [
      startPitwall(record('crew:h0rn@t', 'a.pitwall')),
      startPitwall(record('crew', 'b.pitwall'), { env: { ...process.env, PITWALL_MQTT_PASSWORD: 'h0rn@t' } }),
      startPitwall(['bridge', CAR, addressWith('crew:h0rn@t'), '--broker', other.url, '--seconds', '0.1']),
    ];
    for (const job of jobs) {
      expect([await job.status, job.stderr]).toEqual([0, expect.stringContaining(addressWith('crew'))]);
      expect(job.stderr).not.toMatch(SECRETS);
    }
    expect(filesIn(folder)).not.toMatch(SECRETS);
  });
});
