import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import TinyQueue from 'tinyqueue';
import type { Frame } from '../can/frame';
import { hex } from '../can/hex';
import { messagesOn } from '../catalog/binding';
import { EVENT_PERIOD_MS } from '../catalog/bus-load';
import { BROADCAST_PERIOD_MS, type Catalog, type Message } from '../catalog/model';
import { templateText } from '../catalog/template';
import { fitsOneFrame, frameFlags } from '../codec/encode';
import { FrameDecoder, winners } from '../codec/frame-decoder';
import { UserError } from '../errors';
import { MessageSimulator } from './message-simulator';
import type { Random, ValueSource } from './value-source';

/** Gives, by their names, the signals whose values are not to be invented. */
export type Script = (message: string, signal: string) => ValueSource | undefined;

export interface SimulatorOptions {
  readonly script?: Script;
  readonly seed?: number;
  /** IDs to simulate, which may be commands. Without it: all but commands, and those that their file keeps silent. */
  readonly only?: readonly number[];
}

/** `time` is in microseconds from the start. `data` is only valid during the call. */
export type EmitFrame = (time: number, bus: number, id: number, flags: number, data: Uint8Array) => void;

// No real bus carries one ID faster.
const SHORTEST_PERIOD_US = 50;

/** Of a multiplexed message without a period. After a longer round, its values would be stale most of the time. */
const MAX_ROUND_MS = 2000;

function assumedPeriodMs({ command, signals }: Message): number {
  if (command) return BROADCAST_PERIOD_MS;
  const pages = new Set(signals.flatMap(({ presentWhen }) => presentWhen?.ranges.map(([lowest]) => lowest) ?? []));
  return Math.min(EVENT_PERIOD_MS, MAX_ROUND_MS / pages.size);
}

interface Sender {
  readonly simulator: MessageSimulator;
  readonly rank: number;
  readonly bus: number;
  readonly period: number;
  due: number;
}

function chooseMessages(catalog: Catalog, { only }: SimulatorOptions): Message[] {
  const messages = catalog.buses
    .flatMap(({ name }) => winners(messagesOn(catalog, { name, binding: null })))
    .filter(fitsOneFrame);
  const missing = only?.find((id) => !messages.some((message) => message.id === id));
  if (missing !== undefined) throw new UserError(`No message has the ID 0x${hex(missing, 3)}.`);
  const chosen = messages.filter(({ id, periodMs, command, hasSimulationRules }) =>
    only ? only.includes(id) : !command && (periodMs !== null || !hasSimulationRules),
  );
  if (chosen.length === 0)
    throw new UserError(
      'There is nothing to simulate. Commands are left out, and so are Odyssey messages without a "sim_freq".',
    );
  return chosen;
}

/** Each message draws from a stream of its own, so its values do not depend on which others run. */
function randomFor(seed: number, { id }: Message): Random {
  const generator = xoroshiro128plus(Math.imul(seed, 0x9e3779b1) ^ id);
  // Close seeds start out alike.
  generator.jump();
  return () => uniformFloat64(generator);
}

/** A made-up car. It has no clock: the same seed gives the same frames, however the calls to `run` are spaced. */
export class Simulator {
  readonly buses: readonly string[];
  private readonly senders: readonly Sender[];
  private readonly queue: TinyQueue<Sender>;
  private readonly decoder: FrameDecoder;

  constructor(catalog: Catalog, options: SimulatorOptions = {}) {
    this.buses = catalog.buses.map((bus) => bus.name);
    this.decoder = new FrameDecoder(
      catalog,
      this.buses.map((name) => ({ name, binding: null })),
    );
    this.senders = chooseMessages(catalog, options).map((message, rank) => ({
      simulator: new MessageSimulator(message, randomFor(options.seed ?? 1, message)),
      rank,
      bus: this.buses.indexOf(message.bus),
      period: Math.max(SHORTEST_PERIOD_US, Math.round(1000 * (message.periodMs ?? assumedPeriodMs(message)))),
      due: 0,
    }));
    for (const { simulator } of this.senders) {
      simulator.message.signals.forEach(({ name }, signal) => {
        const source = options.script?.(simulator.message.name, name);
        if (source) simulator.follow(signal, source);
      });
    }
    this.queue = new TinyQueue([...this.senders], (a, b) => a.due - b.due || a.rank - b.rank);
  }

  /** Emits, in order, the frames that are due before `until`. */
  run(until: number, emit: EmitFrame): void {
    while (this.queue.peek()!.due < until) {
      const sender = this.queue.pop()!;
      const { message } = sender.simulator;
      emit(sender.due, sender.bus, message.id, frameFlags(message), sender.simulator.next(sender.due / 1e6));
      sender.due += sender.period;
      this.queue.push(sender);
    }
  }

  /** The car obeys: a channel whose path ends in `<command key>/<input>` holds that input from now on. */
  receive(bus: number, { id, flags, data }: Frame): void {
    const command = this.decoder.messageOf(0, bus, id, flags);
    if (!command?.command) return;
    const decoder = this.decoder.decoderOf(command);
    if (!decoder.decode(data)) return;
    for (const [input, { name }] of command.signals.entries()) {
      if (decoder.present[input]) this.hold(`/${command.command.key}/${name}`, decoder.physical[input]!);
    }
  }

  private hold(pathEnd: string, value: number): void {
    for (const { simulator } of this.senders) {
      for (const { path, signals } of simulator.message.channels) {
        if (`/${templateText(path)}`.endsWith(pathEnd)) simulator.follow(signals[0]!, () => value);
      }
    }
  }
}
