import { messageOf, UserError } from '../../../shared/errors';
import { nameOf, type BrokerAddress } from '../mqtt/broker-address';
import { CONNECT_TIMEOUT_MS, type Source } from './source';

const PASSWORD_ADVICE =
  'Passwords are not saved: type it under Link, Telemetry, or set PITWALL_MQTT_PASSWORD for a command';

export function mqttSource(address: BrokerAddress, topic: string): Source {
  const broker = nameOf(address);
  return {
    name: `${broker}/${topic}`,
    checklist: `that the sender is on, that it publishes to the topic ${topic}, and that this user may read that topic`,
    hasMessages: true,
    async open(listener) {
      // The MQTT library is slow to load, and most runs never need it.
      const { connectToBroker, describeBrokerError } = await import('../mqtt/broker-client');
      const client = connectToBroker(address, { reconnectPeriod: 0, connectTimeout: CONNECT_TIMEOUT_MS });
      const close = (): Promise<void> => client.endAsync(true).catch(() => undefined);
      // A retained message is as old as the broker likes, and would look new.
      client.on('message', (_, payload, { retain }) => !retain && listener.bytes(payload));
      let timer: NodeJS.Timeout | undefined;
      try {
        await new Promise((resolve, reject) => {
          timer = setTimeout(() => reject(new Error('it does not answer')), CONNECT_TIMEOUT_MS);
          client.on('error', reject).on('close', () => reject(new Error('it hung up')));
          client.on('connect', () => {
            const refuse = (error: unknown): void =>
              reject(new Error(`it refuses the topic ${topic} (${messageOf(error)})`));
            client.subscribeAsync(topic, { qos: 0 }).then(resolve, refuse);
          });
        });
      } catch (error) {
        await close();
        const { problem, isRefused } = describeBrokerError(error as Error);
        const advice = isRefused && address.username && !address.password ? `. ${PASSWORD_ADVICE}` : '';
        throw new UserError(`Cannot use ${broker}: ${problem}${advice}`.replace(/[^.?]$/, '$&.'));
      } finally {
        clearTimeout(timer);
      }
      client.on('close', () => listener.lost(`The connection to ${broker} is lost.`));
      return close;
    },
  };
}
