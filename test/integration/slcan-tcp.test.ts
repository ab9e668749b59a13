import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createLink } from '../../electron/links/create-link';
import { SETTLE_MS } from '../../electron/links/slcan/handshake';
import { TcpTransport } from '../../electron/links/slcan/tcp-transport';
import { startCapture } from '../support/capture';
import { NO_POSIX } from '../support/needs';
import { startAdapter } from '../support/slcan-emulator';
import { startStallingRelay } from '../support/stalling-relay';

async function connectThroughRelay({ onTestFinished }, options) {
  const adapter = await startAdapter({ ...options, tcpPort: 0 });
  onTestFinished(adapter.unplug);
  const relay = await startStallingRelay(adapter.tcpPort, onTestFinished);
  const run = startCapture(onTestFinished);
  await run.capture.connect(`slcan:tcp://127.0.0.1:${relay.port}?bitrate=500k`);
  return { ...run, adapter, relay };
}

async function listen(onClient, options = {}) {
  const server = createServer(options, onClient);
  onTestFinished(() => void server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { server, path: `tcp://127.0.0.1:${server.address().port}` };
}

const ENDINGS = {
  'Stop all': [({ capture }) => capture.gate.stopAll(), 'when sending was stopped'],
  disarming: [({ capture }) => capture.gate.disarmAll('a test'), 'when sending was stopped'],
  'nothing at all': [() => {}, 'a frame within 500 ms'],
};

// One that answers each frame, one that answers none, and one that answers when the frame has gone out.
describe.concurrent.each(['lawicel', 'canable2', 'weact'])('a %s on a Wi-Fi that stalls', (profile) => {
  it.for(Object.keys(ENDINGS))('gets no command late after %s', async (ending, test) => {
    const { expect } = test;
    const run = await connectThroughRelay(test, { profile });
    const { adapter, arm, capture, notices, relay, seen, send, status } = run;
    const [end, reason] = ENDINGS[ending];
    adapter.hear('t1001AA');
    await expect.poll(() => seen).toEqual(['100#AA']);
    arm();
    await send('123#01');

    relay.stall();
    const stuck = send('666#66');
    end(run);
    await expect(stuck).rejects.toThrow('666#66 was not sent: the connection ended before the adapter answered');
    await expect.poll(() => relay.resets).toBeGreaterThan(0);
    expect(relay.heldText).toContain('t666166\r');
    expect(status().armed).toBe(false);
    expect(notices.join()).toContain(`did not answer ${reason}. The connection was reset`);
    expect(capture.losses).toEqual({ lost: 1, malformed: 0, unsent: 1 });

    relay.resume();
    await expect.poll(status).toMatchObject({ problem: null, armed: false });
    arm();
    await send('123#02');
    expect(adapter.transmitted).toEqual(['t123101', 't123102']);
    await expect.poll(() => seen).toEqual(['100#AA', 'sent 123#01', 'sent 123#02']);
    expect(adapter.firmware.accidents).toEqual([]);
  });

  it('is found lost while nothing is being sent', async (test) => {
    const { arm, notices, relay, status } = await connectThroughRelay(test, { profile });
    arm();
    relay.stall();
    await test.expect.poll(() => notices.join()).toContain('did not answer any more');
    test.expect(status().armed).toBe(false);
    relay.resume();
  });

  it('is reset when it is closed with a frame on its way', async (test) => {
    const { arm, capture, relay, send } = await connectThroughRelay(test, { profile });
    arm();
    relay.stall();
    const stuck = send('666#66').catch(String);
    await capture.closeLinks();
    test.expect(await stuck).toContain('was not sent');
    await test.expect.poll(() => relay.resets).toBe(1);
  });
});

it('keeps the connection through Stop all and a silent bus, and closes the channel at the end', async (test) => {
  const { adapter, arm, capture, notices, send, status } = await connectThroughRelay(test, { profile: 'canable2' });
  arm();
  await send('123#01');
  capture.gate.stopAll();
  const before = adapter.commands.length;
  await expect.poll(() => adapter.commands.slice(before, before + 2)).toEqual(['V', 'V']);
  expect([status().armed, notices]).toEqual([true, []]);
  await capture.closeLinks();
  await expect.poll(() => adapter.firmware.isOpen).toBe(false);
});

it('knows the adapter although the first answers come late', async () => {
  const adapter = await startAdapter({ tcpPort: 0 });
  onTestFinished(adapter.unplug);
  const relay = await startStallingRelay(adapter.tcpPort, onTestFinished);
  const { capture, status } = startCapture(onTestFinished);
  relay.stall();
  const connected = capture.connect(`slcan:tcp://127.0.0.1:${relay.port}`);
  await expect.poll(() => relay.heldText, { interval: 5 }).toContain('C\rC\r');
  // Longer than the wait on a serial port.
  await delay(SETTLE_MS + 20);
  relay.resume();
  await connected;
  expect(status().device).toContain('Lawicel');
});

it("drops the bytes that the system's buffer has taken", async ({ skip }) => {
  skip(...NO_POSIX);
  const { server, path } = await listen(undefined, { pauseOnConnect: true });
  const transport = new TcpTransport(path);
  const [[peer]] = await Promise.all([once(server, 'connection'), transport.open({ bytes() {}, ended() {} })]);
  // The peer reads nothing, so its window closes, and the rest stays on our side.
  while (transport.socket.writableLength === 0) transport.write('t123101\r'.repeat(512));
  const takenBySystem = transport.socket.bytesWritten - transport.socket.writableLength;
  await transport.close();
  await new Promise((resolve) =>
    peer
      .on('error', () => {})
      .on('close', resolve)
      .resume(),
  );
  expect(peer.bytesRead).toBeLessThan(takenBySystem);
});

it('says what to do about an address that is wrong, or where no adapter is', async () => {
  for (const target of ['tcp://host', 'tcp://host:0', 'tcp://host:70000', 'tcp:host:1', 'tcp://a:secret@host:1'])
    expect(() => createLink(`slcan:${target}`, [])).toThrow(/^A network adapter's address must look like [^@]*$/);
  expect(() => createLink('slcan:tcp://[::1]:1?baud=9600', [])).toThrow('baud is for serial ports');

  const connect = (path) => startCapture(onTestFinished).capture.connect(`slcan:${path}`);
  const mute = await listen((client) => client.on('error', () => {}).resume());
  const taken = await listen((client) => client.on('error', () => {}).end());
  const closed = await listen(undefined);
  await once(closed.server.close(), 'close');
  await Promise.all([
    expect(connect(mute.path)).rejects.toThrow(`If it only sends frames, open lines:${mute.path}.`),
    expect(connect(taken.path)).rejects.toThrow('has ended. Close other programs that use the adapter'),
    expect(connect(closed.path)).rejects.toThrow('nothing listens on that port'),
  ]);
});
