// Without vitest, so that benchmarks can use it too.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { findMosquitto } from '../../build/find-program.mts';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** For a free port of the loopback, and not yet started. `settings` are lines of its configuration. */
export async function prepareMosquitto(folder, settings = ['allow_anonymous true']) {
  const port = await freePort();
  const path = join(folder, 'mosquitto.conf');
  // Started as root, it reads its files as another user.
  chmodSync(folder, 0o755);
  writeFileSync(path, [`listener ${port} 127.0.0.1`, ...settings, ''].join('\n'));
  const broker = {
    port,
    url: `mqtt://127.0.0.1:${port}`,
    process: undefined,
    start: () =>
      new Promise<void>((resolve, reject) => {
        let said = '';
        broker.process = spawn(findMosquitto(), ['-c', path]);
        broker.process.stderr.on('data', (text) => (said += text).includes(' running') && resolve());
        broker.process.on('error', reject).on('close', () => reject(new Error(`mosquitto has ended: ${said}`)));
      }),
    async stop() {
      if (broker.process.kill('SIGKILL')) await once(broker.process, 'exit');
    },
  };
  return broker;
}
