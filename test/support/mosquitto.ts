import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { connectAsync } from 'mqtt';
import { expect, onTestFinished } from 'vitest';
import { prepareMosquitto } from './mosquitto-process';
import { scratch } from './scratch';

/** On a free port of the loopback, for as long as the test lasts. `settings` are lines of its configuration. */
export async function startBroker(settings?: string[], folder = scratch()) {
  const mosquitto = await prepareMosquitto(folder, settings);
  const { port } = mosquitto;
  const broker = Object.assign(mosquitto, {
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
  });
  onTestFinished(broker.stop);
  await broker.start();
  return broker;
}

/** With TLS, and for the user `crew` only. */
export async function startGuardedBroker() {
  const folder = scratch();
  const [ca, key, users] = ['cert.pem', 'key.pem', 'users'].map((name) => join(folder, name));
  const certificate =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', [...certificate.split(' '), '-keyout', key, '-out', ca], { stdio: 'pipe' });
  execFileSync('mosquitto_passwd', ['-b', '-c', users, 'crew', 'h0rn@t']);
  for (const path of [key, users]) chmodSync(path, 0o644);
  const broker = await startBroker([`certfile ${ca}`, `keyfile ${key}`, `password_file ${users}`], folder);
  const listener = await broker.listen({
    protocol: 'mqtts',
    ca: readFileSync(ca),
    username: 'crew',
    password: 'h0rn@t',
  });
  return { ...listener, broker, ca, url: `mqtts://127.0.0.1:${broker.port}` };
}

/** Little-endian float32s, in hex. */
export const floats = (...values) => Buffer.from(Float32Array.from(values).buffer).toString('hex');

export const commandData = (...values) => `0a${(4 * values.length).toString(16).padStart(2, '0')}${floats(...values)}`;

/** Matches the hex of a ServerData, whose time is any of this century. */
export function serverData(unit, ...values) {
  const text = unit && `12${unit.length.toString(16).padStart(2, '0')}${Buffer.from(unit).toString('hex')}`;
  return expect.stringMatching(new RegExp(`^${text}18(?:[89a-f].){7}0[2-7]22${commandData(...values).slice(2)}$`));
}
