import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { connectAsync } from 'mqtt';
import { expect, onTestFinished } from 'vitest';
import { findMosquitto } from '../../build/find-program.mts';
import { scratch } from './scratch';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** On a free port of the loopback, for as long as the test lasts. `settings` are lines of its configuration. */
export async function startBroker(settings = ['allow_anonymous true'], folder = scratch()) {
  const [port, path] = [await freePort(), join(folder, 'mosquitto.conf')];
  // Started as root, it reads its files as another user.
  chmodSync(folder, 0o755);
  writeFileSync(path, [`listener ${port} 127.0.0.1`, ...settings, ''].join('\n'));
  const broker = {
    port,
    url: `mqtt://127.0.0.1:${port}`,
    process: undefined,
    async start() {
      let said = '';
      broker.process = spawn(findMosquitto(), ['-c', path]);
      broker.process.stderr.on('data', (text) => (said += text));
      await expect.poll(() => said).toContain(' running');
    },
    async stop() {
      if (broker.process.kill('SIGKILL')) await once(broker.process, 'exit');
    },
    /** `heard` has the last payload of each topic, in hex. */
    async listen(options = {}) {
      const client = await connectAsync({
        host: '127.0.0.1',
        port,
        protocolVersion: 5,
        reconnectPeriod: 0,
        ...options,
      });
      onTestFinished(() => client.endAsync(true));
      const heard = {};
      client.on('error', () => {}).on('message', (topic, payload) => (heard[topic] = payload.toString('hex')));
      await client.subscribeAsync('#', { qos: 0, nl: true });
      const command = (key, hex, retain = false) =>
        client.publishAsync(`Calypso/Bidir/Command/${key}`, Buffer.from(hex, 'hex'), { retain, qos: 1 });
      return { heard, command };
    },
  };
  onTestFinished(broker.stop);
  await broker.start();
  return broker;
}

/** Little-endian float32s, in hex. */
export const floats = (...values) => Buffer.from(Float32Array.from(values).buffer).toString('hex');

export const commandData = (...values) => `0a${(4 * values.length).toString(16).padStart(2, '0')}${floats(...values)}`;

/** Matches the hex of a ServerData, whose time is any of this century. */
export function serverData(unit, ...values) {
  const text = unit && `12${unit.length.toString(16).padStart(2, '0')}${Buffer.from(unit).toString('hex')}`;
  return expect.stringMatching(new RegExp(`^${text}18(?:[89a-f].){7}0[2-7]22${commandData(...values).slice(2)}$`));
}
