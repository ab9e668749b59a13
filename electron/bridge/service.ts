import { setImmediate } from 'node:timers/promises';
import type { BrokerStatus, PayloadFormat } from '../../shared/api/bridge';
import type { BoundBus } from '../../shared/catalog/binding';
import { EMPTY_CATALOG, type Catalog } from '../../shared/catalog/model';
import { FrameDecoder } from '../../shared/codec/frame-decoder';
import { loadCatalog } from '../../shared/dialects/load-catalog';
import type { DefinitionFile } from '../../shared/dialects/source-file';
import { MessageBuses } from '../../shared/series/message-buses';
import { Broker } from './broker';
import type { BrokerAddress } from '../links/mqtt/broker-address';
import { frameLines, type NumberedBatch } from './frame-lines';
import { COMMAND_PREFIX, encodeJson, encodeServerData } from './payloads';
import { publicationsOf } from './publications';

/** What one worker publishes: values, or raw frames. */
export type Output = { readonly payload: PayloadFormat } | { readonly framesTopic: string };

export interface Command {
  readonly key: string;
  readonly payload: Uint8Array;
  readonly isRetained: boolean;
  /** By `process.hrtime`, which all threads share. */
  readonly receivedAt: bigint;
}

export interface News {
  readonly brokers: readonly BrokerStatus[];
  readonly commands: readonly Command[];
  /** Commands that came faster than they were fetched. */
  readonly overflow: number;
  /** Another program publishes on the frames' topic. It is told once. */
  readonly hasFoundOtherSender: boolean;
}

const NEWS_EVERY_MS = 250;
const MOST_COMMANDS = 1024;
const LONGEST_PAYLOAD = 4096;
const MOST_PORTS = 8;
/** The socket takes what was written only between turns. */
const FRAMES_OF_TURN = 128;
/** About 15 KB, and 50 KB of the longest CAN FD frames. */
const MAX_FRAMES_OF_MESSAGE = 256;

const ENCODERS = { protobuf: encodeServerData, json: encodeJson };

/** Runs in a worker of its own, so that neither decoding nor a slow broker holds up the links. */
export function createBridgeService() {
  const brokers = new Map<number, Broker>();
  const commands: Command[] = [];
  let [overflow, wake] = [0, (): void => undefined];
  let decoder = new FrameDecoder(EMPTY_CATALOG, []);
  let messageBuses = new MessageBuses(decoder);
  let address: BrokerAddress;
  let output: Output;
  let otherSender: 'none' | 'found' | 'told' = 'none';
  let publishing = Promise.resolve();

  function decodeWith(catalog: Catalog, buses: readonly BoundBus[]): void {
    decoder = new FrameDecoder(catalog, buses);
    messageBuses = new MessageBuses(decoder);
  }

  function takeCommand(topic: string, payload: Buffer, isRetained: boolean): void {
    if (!topic.startsWith(COMMAND_PREFIX)) return;
    if (commands.length >= MOST_COMMANDS) overflow++;
    else
      commands.push({
        key: topic.slice(COMMAND_PREFIX.length),
        payload: Uint8Array.from(payload.subarray(0, LONGEST_PAYLOAD)),
        isRetained,
        receivedAt: process.hrtime.bigint(),
      });
    wake();
  }

  function noteOtherSender(_topic: string, _payload: Buffer, isRetained: boolean): void {
    if (otherSender === 'none' && !isRetained) otherSender = 'found';
  }

  async function publishFrames(frames: NumberedBatch, topic: string): Promise<void> {
    for (let start = 0; start < frames.batch.count; start += MAX_FRAMES_OF_MESSAGE) {
      const end = Math.min(frames.batch.count, start + MAX_FRAMES_OF_MESSAGE);
      brokers.get(address.port)!.publish(topic, () => frameLines(frames, start, end), end - start);
      await setImmediate();
    }
  }

  async function publishValues({ batch, buses, epoch }: NumberedBatch, format: PayloadFormat): Promise<void> {
    if (JSON.stringify(buses) !== JSON.stringify(decoder.buses)) decodeWith(decoder.catalog, buses);
    messageBuses.noteFrames(batch);
    for (let index = 0; index < batch.count; index++) {
      for (const { topic, unit, values, ports = [] } of publicationsOf(decoder, batch, index, messageBuses)) {
        const payload = (): Buffer => ENCODERS[format](unit, epoch + batch.time[index]!, values);
        brokers.get(address.port)!.publish(topic, payload);
        for (const port of ports) if (port !== address.port) brokers.get(port)?.publish(topic, payload);
      }
      if (index % FRAMES_OF_TURN === FRAMES_OF_TURN - 1) await setImmediate();
    }
  }

  return {
    start(given: { address: BrokerAddress; output: Output }): void {
      ({ address, output } = given);
      const subscription =
        'framesTopic' in output
          ? { filter: output.framesTopic, onMessage: noteOtherSender }
          : { filter: `${COMMAND_PREFIX}#`, onMessage: takeCommand };
      brokers.set(address.port, new Broker(address, () => wake(), subscription));
    },

    setDefinitions(files: readonly DefinitionFile[]): void {
      decodeWith(loadCatalog(files), decoder.buses);
      const ports = [
        ...new Set([address.port, ...decoder.messages.flatMap(({ extraMqttPorts = [] }) => extraMqttPorts)]),
      ];
      if (ports.length > MOST_PORTS)
        throw new Error(`The definitions name over ${MOST_PORTS - 1} more MQTT ports, which is the most.`);
      for (const [port, broker] of brokers) {
        if (ports.includes(port)) continue;
        brokers.delete(port);
        void broker.close();
      }
      for (const port of ports)
        if (!brokers.has(port)) brokers.set(port, new Broker({ ...address, port }, () => wake()));
    },

    publish: (frames: NumberedBatch) =>
      (publishing = publishing.then(() =>
        'framesTopic' in output ? publishFrames(frames, output.framesTopic) : publishValues(frames, output.payload),
      )),

    /** Answers as soon as there is any, and else after a while. */
    async news(): Promise<News> {
      let timer: NodeJS.Timeout | undefined;
      if (commands.length === 0)
        await new Promise<void>((resolve) => (timer = setTimeout((wake = resolve), NEWS_EVERY_MS)));
      clearTimeout(timer);
      const news = {
        brokers: [...brokers.values()].map(({ status }) => status),
        commands: commands.splice(0),
        overflow,
        hasFoundOtherSender: otherSender === 'found',
      };
      if (otherSender === 'found') otherSender = 'told';
      overflow = 0;
      return news;
    },

    async close(): Promise<BrokerStatus[]> {
      await publishing;
      const statuses = [...brokers.values()].map(({ status }) => status);
      await Promise.all([...brokers.values()].map((broker) => broker.close()));
      return statuses;
    },
  };
}
