import type { Writable } from 'node:stream';
import type { MqttClient } from 'mqtt';
import type { BrokerStatus } from '../../shared/api/bridge';
import { nameOf, type BrokerAddress } from '../links/mqtt/broker-address';
import { connectToBroker, describeBrokerError } from '../links/mqtt/broker-client';

/** Each small write that waits costs far more than its bytes. */
const MOST_WAITING_BYTES = 512 * 1024;
const CLOSE_TIMEOUT_MS = 1000;

interface Subscription {
  readonly filter: string;
  onMessage(topic: string, payload: Buffer, isRetained: boolean): void;
}

/** One connection to a broker, which comes back by itself. What it cannot take now is counted and dropped. */
export class Broker {
  private readonly client: MqttClient;
  private state: Omit<BrokerStatus, 'name' | 'published' | 'dropped'> = {
    isConnected: false,
    problem: null,
    isRefused: false,
    isUnused: false,
  };
  private isClosing = false;
  private published = 0;
  private dropped = 0;

  /** With a `subscription` it is the main broker. */
  constructor(
    private readonly address: BrokerAddress,
    onChange: () => void,
    subscription?: Subscription,
  ) {
    let mayBeUnused = !subscription;
    const become = (problem: string | null, isRefused = false): void => {
      if (this.isClosing) return;
      if (problem === null || isRefused) mayBeUnused = false;
      if (mayBeUnused) this.dropped = 0;
      this.state = { isConnected: problem === null, problem, isRefused, isUnused: mayBeUnused };
      onChange();
    };
    const client = (this.client = connectToBroker(address, { reconnectOnConnackError: true }));
    client.on('connect', () => {
      if (!subscription) return become(null);
      // Not our own, and with the retain flag as it was published.
      client.subscribe(subscription.filter, { qos: 0, nl: true, rap: true }, () => client.connected && become(null));
    });
    client.on('message', (topic, payload, { retain }) => subscription?.onMessage(topic, payload, retain));
    client.on('close', () => this.state.problem === null && become('the connection is lost'));
    client.on('error', (error) => {
      const { problem, isRefused } = describeBrokerError(error);
      become(problem, isRefused);
    });
  }

  get status(): BrokerStatus {
    return { ...this.state, name: nameOf(this.address), published: this.published, dropped: this.dropped };
  }

  /** `payload` is asked for only if it can be sent. It holds `count` values or frames. */
  publish(topic: string, payload: () => Buffer, count = 1): void {
    const { client } = this;
    if (this.state.isUnused) return;
    if (!client.connected || (client.stream as Writable).writableLength > MOST_WAITING_BYTES)
      return void (this.dropped += count);
    client.publish(topic, payload());
    this.published += count;
  }

  async close(): Promise<void> {
    this.isClosing = true;
    const timer = setTimeout(() => this.client.stream.destroy(), CLOSE_TIMEOUT_MS);
    await this.client.endAsync(!this.client.connected).catch(() => undefined);
    clearTimeout(timer);
  }
}
