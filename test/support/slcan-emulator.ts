import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { Firmware } from './slcan-firmware';
import { BEL, PROFILES } from './slcan-profiles';

/** What another program may have left an adapter in. */
export const LEFT_OPEN = { isOpen: true, kilobits: 125, isStreaming: true, stampMode: '1', unfinished: 'S' };

/** What a USB packet of an FTDI chip carries. */
const FTDI_PACKET_BYTES = 62;

/** `onText` hears what the host writes. */
async function openTerminal(onText, path) {
  const folder = mkdtempSync(join(tmpdir(), 'pitwall-adapter-'));
  path ??= join(folder, 'tty');
  const socat = spawn('socat', [`pty,rawer,link=${path}`, 'stdio'], { stdio: ['pipe', 'pipe', 'inherit'] });
  const exited = once(socat, 'exit');
  socat.stdin.on('error', () => {});
  socat.stdout.setEncoding('latin1').on('data', onText);
  for (let tries = 0; !existsSync(path); tries++) {
    if (tries === 500) throw new Error('socat made no pseudo-terminal');
    await delay(10);
  }
  return {
    path,
    output: () => socat.stdin,
    async close() {
      socat.kill();
      await exited;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

/** It talks to the newest client. */
async function openServer(onText, port) {
  const clients = [];
  const server = createServer({ noDelay: true }, (client) => {
    clients.push(client);
    client.on('error', () => {});
    client.setEncoding('latin1').on('data', onText);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    path: `tcp://127.0.0.1:${server.address().port}`,
    port: server.address().port,
    output: () => clients.at(-1),
    async close() {
      for (const client of clients) client.destroy();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}

/**
 * An SLCAN adapter on a pseudo-terminal, or on a `tcpPort` of the loopback, where 0 is any.
 * - `state` presets its firmware; `unfinished` in it is half a command, and `isStreaming` makes old frames arrive.
 * - `mangle` changes all that it says, and `isTrickling` says that a byte at a time.
 * - It refuses the lines that `refuse` matches, and hears nothing if it `isMute`.
 * - Its bus runs at `busKilobits`, if that is given.
 */
export async function startAdapter({
  profile: name = 'lawicel',
  state = {},
  mangle = (text) => text,
  isTrickling = false,
  isMute = false,
  refuse = /$^/,
  busKilobits = undefined,
  path = undefined,
  tcpPort = undefined,
} = {}) {
  const profile = PROFILES[name];
  const wire = await (tcpPort === undefined ? openTerminal(take, path) : openServer(take, tcpPort));

  const write = (text: string | Uint8Array) => void wire.output()?.write(text, 'latin1');
  let trickle = Promise.resolve();
  let held = [];
  let latencyTimer;
  function release() {
    clearTimeout(latencyTimer);
    const texts = held;
    held = [];
    latencyTimer = undefined;
    texts.forEach(deliver);
  }
  function say(text) {
    if (!profile.latencyMs) return deliver(text);
    held.push(text);
    if (held.join('').length >= FTDI_PACKET_BYTES) release();
    else latencyTimer ??= setTimeout(release, profile.latencyMs);
  }
  function deliver(text) {
    if (!isTrickling) return write(mangle(text));
    for (const character of mangle(text)) trickle = trickle.then(() => delay(1, write(character)));
  }
  const { unfinished: stale = '', isStreaming, ...preset } = state;
  const firmware = Object.assign(new Firmware(profile, say), { isBinary: Boolean(profile.hasBinaryMode) }, preset);
  const streaming = setInterval(
    () => isStreaming && adapter.commands.length < 2 && write(firmware.report('t7FF0', 0)),
    20,
  ).unref();

  let lineFreeAt = 0;
  const adapter = {
    /** Bytes that the reader has not taken, beyond what the pipes hold. */
    backlog: () => wire.output().writableLength,
    path: wire.path,
    tcpPort: wire.port,
    address: `slcan:${wire.path}?bitrate=500000`,
    firmware,
    /** Every line from the host. */
    commands: [] as string[],
    transmitted: firmware.transmitted,
    write,
    /** A frame line comes from the bus, when the adapter's clock reads `micros`. */
    hear(line, micros = 1000 * performance.now()) {
      const text = (busKilobits ?? firmware.kilobits) === firmware.kilobits ? firmware.report(line, micros) : '';
      const now = performance.now();
      // A UART's buffer holds a few frames, and the rest are lost.
      if (profile.baud && lineFreeAt > now + 20) return;
      lineFreeAt = Math.max(lineFreeAt, now) + (10_000 * text.length) / profile.baud || 0;
      say(text);
    },
    async unplug() {
      clearInterval(streaming);
      await wire.close();
    },
  };

  let [unfinished, awakeAt] = [stale, undefined];
  function take(text) {
    awakeAt ??= performance.now() + (profile.deafMs ?? 0);
    if (isMute || performance.now() < awakeAt) return;
    const lines = (unfinished + text).split('\r');
    unfinished = lines.pop()!;
    adapter.commands.push(...lines);
    for (const line of profile.oneCommandAtATime ? lines.slice(0, 1) : lines) {
      if (refuse.test(line)) say(BEL);
      else firmware.take(line);
    }
  }
  return adapter;
}
