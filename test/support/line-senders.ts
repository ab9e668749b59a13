// The car's end of each kind of `lines:` link.
import { spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';

async function until(isSo) {
  while (!isSo()) await delay(5);
}

/** A pseudo-terminal. `heard` has all that Pitwall has written to it. */
export async function startRadio(folder) {
  const path = join(folder, 'radio');
  let socat;
  const radio = {
    address: `lines:${path}?baud=57600`,
    heard: '',
    send: async (bytes) => void socat.stdin.write(bytes),
    async start() {
      socat = spawn('socat', [`pty,rawer,link=${path}`, 'stdio']);
      socat.stdin.on('error', () => {});
      socat.stdout.on('data', (text) => (radio.heard += text));
      await until(() => existsSync(path));
    },
    async stop() {
      if (socat.kill()) await once(socat, 'close');
    },
  };
  await radio.start();
  return radio;
}

export async function startTcpSender() {
  const sockets = [];
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.push(socket.on('data', (text) => (sender.heard += text)).on('error', () => {}));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  const sender = {
    port,
    address: `lines:tcp://127.0.0.1:${port}`,
    heard: '',
    async send(bytes) {
      await until(() => sockets.at(-1)?.writable);
      sockets.at(-1).write(bytes);
    },
    start: () => once(server.listen(port, '127.0.0.1'), 'listening'),
    async stop() {
      for (const socket of sockets.splice(0)) socket.destroy();
      await new Promise((resolve) => server.close(resolve));
    },
  };
  return sender;
}

export async function startUdpSender() {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  const probe = createSocket('udp4').bind(0, '127.0.0.1');
  await Promise.all([once(socket, 'listening'), once(probe, 'listening')]);
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const sender = {
    address: `lines:udp://127.0.0.1:${port}`,
    heard: '',
    send: (bytes) => new Promise((resolve) => socket.send(bytes, port, '127.0.0.1', resolve)),
    stop: async () => void socket.close(),
  };
  socket.on('message', (text) => (sender.heard += text));
  return sender;
}
