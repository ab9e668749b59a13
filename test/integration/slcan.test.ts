import { beforeEach, expect, it, onTestFinished } from 'vitest';
import { createLink } from '../../electron/links/create-link';
import { Flag } from '../../shared/can/frame';
import { formatFrame, parseFrameToSend } from '../../shared/can/frame-text';
import { NO_SOCAT } from '../support/needs';
import { startAdapter } from '../support/slcan-emulator';

beforeEach(({ skip }) => skip(...NO_SOCAT));

async function setUp(profile = {}, query = 'bitrate=500000') {
  const adapter = await startAdapter(profile);
  const seen = [];
  const link = createLink(`slcan:${adapter.path}?${query}`);
  const sink = {
    now: () => 0,
    frame: (_time, _bus, id, flags, data, length) =>
      seen.push((flags & Flag.Sent ? 'sent ' : '') + formatFrame({ id, flags, data: data.subarray(0, length) })),
    trouble: (kind) => seen.push(kind),
    lost: (reason) => seen.push(reason),
  };
  onTestFinished(() => link.close().then(adapter.unplug));
  return { adapter, link, seen, sink };
}

const CANABLE = { version: 'b123456 example/canable2-fw.git', acknowledges: false };

it.each([
  ['a Lawicel', {}, 'bitrate=250k', 'S5 O'],
  ['a Lawicel that only listens', {}, 'listenOnly=true', 'S6 L'],
  ['a CANable 2 with FD', CANABLE, 'bitrate=1M&dataBitrate=2M', 'S8 Y2 M0 O'],
  ['a WeAct that only listens', { version: 'WeAct Studio V1.0.0.6_00000000' }, 'listenOnly', 'S6 H0 M1 O'],
])('opens and closes %s with its own sequence', async (_, profile, query, sequence) => {
  const { adapter, link, sink } = await setUp(profile, query);
  await link.open(sink);
  await link.close();
  await expect.poll(() => adapter.commands.join(' ')).toBe(`C C V ${sequence} C`);
});

it.each([
  [{ refuse: /^S/ }, 'bitrate=500000', 'bit rate refused'],
  [{ refuse: /^L/ }, 'listenOnly', 'cannot listen only'],
  [CANABLE, 'bitrate=800000', 'no bit rate of 800000'],
])('stays off the bus when a setting fails (%#)', async (profile, query, message) => {
  const { adapter, link, sink } = await setUp(profile, query);
  await expect(link.open(sink)).rejects.toThrow(message);
  expect(adapter.commands).not.toContain('O');
});

it('counts garbage, goes on, and reports an unplug', async () => {
  const { adapter, link, seen, sink } = await setUp();
  await link.open(sink);
  adapter.write('t1001AA\r\x00\xffnoise\rt1002AA\rt1001BB\rt1008CC');
  await expect.poll(() => seen).toEqual(['100#AA', 'malformed', 'malformed', '100#BB']);
  await adapter.unplug();
  await expect.poll(() => seen.at(-1)).toContain('was unplugged');
  expect(seen.slice(4, -1)).toEqual(['malformed']);
});

it('records a frame as sent unless the adapter refuses it', async () => {
  const { adapter, link, seen, sink } = await setUp({ refuse: /^t666/ });
  await link.open(sink);
  await expect(link.send(0, parseFrameToSend('666#01'))).rejects.toThrow('refused');
  await link.send(0, parseFrameToSend('123#02'));
  expect([seen, adapter.transmitted]).toEqual([['sent 123#02'], ['t123102']]);
});

it('gives the cure for a port that is busy, missing or no serial port', async () => {
  const { adapter, link, sink } = await setUp();
  await link.open(sink);
  await expect(createLink(adapter.address).open(sink)).rejects.toThrow('is busy. Close what is using it');
  await expect(createLink(`slcan:${adapter.path}-gone`).open(sink)).rejects.toThrow('Plug the adapter in');
  await expect(createLink('slcan:/dev/null').open(sink)).rejects.toThrow('is not a serial port');
});
