import { chmodSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SerialPort } from 'serialport';
import { beforeEach, describe, it, vi } from 'vitest';
import { Flag } from '../../shared/can/frame';
import { startCapture } from '../support/capture';
import { NO_SOCAT } from '../support/needs';
import { scratch } from '../support/scratch';
import { LEFT_OPEN, startAdapter } from '../support/slcan-emulator';
import { PROFILES } from '../support/slcan-profiles';

beforeEach(({ skip }) => skip(...NO_SOCAT));

async function setUp({ onTestFinished }, options, query = 'bitrate=500k') {
  const adapter = await startAdapter(options);
  onTestFinished(adapter.unplug);
  const run = startCapture(onTestFinished);
  return { ...run, adapter, connect: () => run.capture.connect(`slcan:${adapter.path}?${query}`) };
}

const NAMES = {
  lawicel: 'Lawicel',
  ftdi: 'Lawicel',
  usbtin: 'USBtin',
  canable1: 'CANable 1',
  canable2: 'CANable 2 on',
  weact: 'WeAct',
  oldWeact: 'WeAct',
  nakakiyo: 'Nakakiyo',
  elmue: 'Elmue',
  arduino: 'Arduino',
  candapter: 'CANdapter',
};
const TWELVE = 'AB'.repeat(12);

const SWITCHES = {
  'in order': {},
  'left open, with half a command': { state: LEFT_OPEN },
  'a byte at a time, in lower case and with CR LF': {
    isTrickling: true,
    mangle: (text) =>
      text.replace(/^([tTrRx])(.{4,})/, (_, letter, rest) => letter + rest.toLowerCase()).replace('\r', '\r\n'),
  },
};

describe.each(Object.entries(PROFILES))('%s', (profile, traits) => {
  it.concurrent.for(Object.keys(SWITCHES))(
    'is known, carries frames both ways, and is closed: %s',
    async (state, test) => {
      const { expect } = test;
      const { adapter, capture, connect, seen, status, arm, send } = await setUp(test, { profile, ...SWITCHES[state] });
      await connect();
      expect([status().device, adapter.firmware.kilobits]).toEqual([expect.stringContaining(NAMES[profile]), 500]);
      // One that answers nothing may not have read `O` yet.
      await expect.poll(() => adapter.firmware.isOpen).toBe(true);
      for (const line of ['t1A32BEEF', 'T18FEF100101', 'r2F02', 't0800']) adapter.hear(line);
      await expect.poll(() => seen).toEqual(['1A3#BEEF', '18FEF100#01', '2F0#R2', '080#']);

      arm();
      await send('123#AABB');
      await send('124#R2');
      const extended = await send('00000125#01').then(
        () => ['T00000125101'],
        () => [],
      );
      await capture.close();
      expect(adapter.transmitted).toEqual([
        't1232AABB',
        'r1242',
        ...(profile === 'candapter' ? extended : ['T00000125101']),
      ]);
      expect(seen.slice(4, 6)).toEqual(['sent 123#AABB', 'sent 124#R2']);
      expect([
        adapter.commands.at(-1),
        adapter.firmware.isOpen,
        adapter.firmware.accidents,
        capture.losses.malformed,
      ]).toEqual(['C', false, [], 0]);
    },
  );

  it.concurrent.for([750, 800, 83.3])('opens at %d kbit/s exactly if it has that rate', async (kilobits, test) => {
    const { adapter, connect } = await setUp(test, { profile }, `bitrate=${kilobits}k`);
    const outcome = await connect().then(
      () => adapter.firmware.kilobits,
      ({ message }) => message,
    );
    test
      .expect(outcome)
      .toEqual(
        Object.values(traits.rates).includes(kilobits) ? kilobits : test.expect.stringContaining('has no bit rate of'),
      );
  });

  it.concurrent('has CAN FD, or stays off the bus and says so', async (test) => {
    const { adapter, connect, seen, arm, send } = await setUp(test, { profile }, 'dataBitrate=2M');
    if (!traits.dataRates) {
      await test.expect(connect()).rejects.toThrow('has no CAN FD');
      return test.expect(adapter.firmware.isOpen).toBe(false);
    }
    await connect();
    arm();
    await send(`055##1${TWELVE}`);
    adapter.hear(`d0569${TWELVE}`);
    await test.expect
      .poll(() => [seen, adapter.transmitted])
      .toEqual([[`sent 055##1${TWELVE}`, `056##0${TWELVE}`], [`b0559${TWELVE}`]]);
  });

  it.concurrent('only listens, or says that it cannot promise to', async (test) => {
    const { adapter, connect, notices, arm } = await setUp(test, { profile }, 'listenOnly');
    if (!traits.onL && !traits.onM1) return test.expect(connect()).rejects.toThrow('cannot listen only');
    await connect();
    const doubts = notices.some((text) => text.includes('not guaranteed'));
    // A CANUSB's manual does not have the command.
    test
      .expect([adapter.firmware.isOpen, doubts])
      .toEqual([true, !adapter.firmware.isSilent || NAMES[profile] === 'Lawicel']);
    test.expect(arm).toThrow('only listens');
  });

  it('is sent no more than its queue holds, on a slow bus', async (test) => {
    const { adapter, connect, arm, send } = await setUp(test, { profile }, 'bitrate=10k');
    await connect();
    arm();
    const ids = Array.from({ length: traits.queue + 6 }, (_, place) => 100 + place);
    // A few at a time, so that none gets too old in the gate's queue on a busy machine.
    for (let first = 0; first < ids.length; first += 6)
      await Promise.all(ids.slice(first, first + 6).map((id) => send(`${id}#`)));
    await test.expect
      .poll(() => [adapter.transmitted, adapter.firmware.accidents])
      .toEqual([ids.map((id) => `t${id}0`), []]);
  });

  it.concurrent('counts garbage, and half a line at an unplug', async (test) => {
    const { adapter, capture, connect, seen, status } = await setUp(test, { profile });
    await connect();
    adapter.write(`t1001AA\r\x00\xffnoise\rt1002AA\r${'9'.repeat(2000)}\r\x07t1001BB\rt1008CC`);
    await test.expect.poll(() => seen).toEqual(['100#AA', '100#BB']);
    await adapter.unplug();
    await test.expect.poll(() => status().problem).toContain('was unplugged');
    test.expect(capture.losses.malformed).toBe(5);
  });
});

it.concurrent.for([
  ['lawicel', 60e6],
  ['usbtin', 60e6],
  ['nakakiyo', 3600e6],
])("keeps a %s's own intervals, across the wrap of its stamps", async ([profile, wrap], test) => {
  const { adapter, connect, frames } = await setUp(test, { profile });
  await connect();
  for (const micros of [-10_000, 0, 10_000, 37_000]) adapter.hear('t0010', wrap + micros);
  await test.expect.poll(() => frames.map(({ time }) => time - frames[0].time)).toEqual([0, 10_000, 20_000, 47_000]);
});

it.concurrent('reads status flags: an overrun is a loss, and bus off disarms', async (test) => {
  const { adapter, capture, connect, status, arm } = await setUp(test, { profile: 'usbtin' });
  await connect();
  arm();
  adapter.firmware.statusBits = 0x28;
  await test.expect
    .poll(status)
    .toMatchObject({ state: 'error passive', armed: true, hint: test.expect.stringContaining('termination') });
  test.expect(capture.losses.lost).toBeGreaterThan(0);
  adapter.firmware.statusBits = 0x80;
  await test.expect.poll(status).toMatchObject({ state: 'bus off', armed: false });
});

it.concurrent.for([
  ['lawicel', 8],
  ['weact', 0],
])('reports what a %s refuses on a bus that nobody acknowledges', async ([profile, queued], test) => {
  const { adapter, capture, connect, arm, send, frames } = await setUp(test, { profile });
  await connect();
  arm();
  const untilIdle = () => test.expect.poll(() => adapter.firmware.isIdle).toBe(true);
  await send('001#').then(untilIdle);
  adapter.firmware.isAcknowledged = false;
  for (let count = 0; count < queued; count++) await send('002#').then(untilIdle);
  await test.expect(send('003#')).rejects.toThrow('Is another node on the bus');
  await capture.close();
  test
    .expect([frames.length, capture.losses.unsent, Boolean(frames[0].flags & Flag.Confirmed)])
    .toEqual([1 + queued, 1, profile === 'weact']);
});

it.concurrent('counts a frame that a WeAct drops in arbitration as unsent, and does not record it', async (test) => {
  const { adapter, capture, connect, arm, send, seen } = await setUp(test, { profile: 'weact' });
  await connect();
  arm();
  adapter.firmware.losesArbitration = /^t7/;
  await test.expect(send('700#')).rejects.toThrow('lost arbitration');
  await send('001#');
  await capture.close();
  test.expect([seen, capture.losses.unsent, capture.losses.malformed]).toEqual([['sent 001#'], 1, 0]);
});

it('asks for low latency, and has several frames in flight through an FTDI chip', async (test) => {
  const set = vi.spyOn(SerialPort.prototype, 'set');
  test.onTestFinished(() => set.mockRestore());
  const { adapter, capture, connect, arm, send, seen, status } = await setUp(test, { profile: 'ftdi' });
  await connect();
  test.expect(set.mock.calls[0][0]).toMatchObject({ lowLatency: true });
  test.expect(capture.destination(status().id).link.maxInFlight).toBe(4);
  arm();
  const frames = Array.from({ length: 6 }, (_, place) => `${100 + place}#`);
  await Promise.all(frames.map(send));
  await capture.close();
  test.expect([seen, adapter.transmitted.length]).toEqual([frames.map((frame) => `sent ${frame}`), 6]);
});

it.concurrent.for([
  [{ busKilobits: 250 }, /that its bus runs at 500 kbit/],
  [{ isMute: true }, /that this is the adapter's port, at 115200 baud/],
])('says what to check while nothing arrives (%#)', async ([options, advice], test) => {
  const { adapter, connect, status } = await setUp(test, options);
  await connect();
  adapter.hear('t0010');
  await test.expect.poll(() => status().hint ?? '').toMatch(advice);
  adapter.write('t0010\r');
  await test.expect.poll(() => status().hint).toBeNull();
});

it('warns that a UART cannot carry the bus, and again when it is full', async (test) => {
  const { adapter, connect, notices } = await setUp(test, { profile: 'arduino' });
  await connect();
  test.expect(notices).toEqual([test.expect.stringContaining('523 frames a second, which is 13 % of this bus')]);
  const flood = setInterval(() => Array.from({ length: 20 }, () => adapter.hear(`t0018${'00'.repeat(8)}`)), 2);
  test.onTestFinished(() => clearInterval(flood));
  await test.expect.poll(() => notices.at(-1)).toContain('nearly full');
});

it('gives the cure for a refused rate, and for a port that is busy, missing or no serial port', async (test) => {
  const { adapter, capture, connect } = await setUp(test, { refuse: /^S4/ });
  await test.expect(capture.connect(`slcan:${adapter.path}?bitrate=125k`)).rejects.toThrow('bit rate refused');
  test.expect(adapter.commands).not.toContain('O');
  await connect();
  await test.expect(connect()).rejects.toThrow('is busy. Close what is using it');
  await test.expect(capture.connect(`slcan:${adapter.path}-gone`)).rejects.toThrow('Plug the adapter in');
  await test.expect(capture.connect('slcan:/dev/null')).rejects.toThrow('is not a serial port');
});

it('finds its adapter under a new name by the serial number, and leaves a stranger under the old name alone', async (test) => {
  test.skip(process.platform !== 'linux', 'it stands in for udevadm');
  const folder = scratch('dev');
  mkdirSync(folder);
  const plugIn = async (...adapters) => {
    const entry = ([name, serial]) =>
      `P: /devices/${name}\nN: ${name}\nE: DEVNAME=${join(folder, name)}\nE: ID_VENDOR_ID=16d0\nE: ID_MODEL_ID=117e\nE: ID_SERIAL_SHORT=${serial}\n`;
    writeFileSync(join(folder, 'udevadm'), `#!/bin/sh\ncat <<END\n${adapters.map(entry).join('\n')}\nEND\n`);
    chmodSync(join(folder, 'udevadm'), 0o755);
    const started = await Promise.all(adapters.map(([name]) => startAdapter({ path: join(folder, name) })));
    for (const { unplug } of started) test.onTestFinished(unplug);
    return started;
  };
  vi.stubEnv('PATH', `${folder}:${process.env.PATH}`);
  test.onTestFinished(() => vi.unstubAllEnvs());
  const [first] = await plugIn(['ttyACM0', 'OURS']);
  const { capture, status, seen, arm } = startCapture(test.onTestFinished);
  const id = await capture.connect(first.address);
  arm();
  await first.unplug();
  await test.expect.poll(() => status().problem).toContain('reconnects by itself');

  const [stranger, again] = await plugIn(['ttyACM0', 'OTHER'], ['ttyACM1', 'OURS']);
  await test.expect.poll(status).toMatchObject({ id, problem: null, armed: false, buses: ['slcan0'] });
  again.hear('t0011AA');
  await test.expect.poll(() => seen).toEqual(['001#AA']);
  test.expect(stranger.commands).toEqual([]);
});
