import { Flag } from '../can/frame';
import type { Diagnostic, Position } from './diagnostic';

/** Everything loaded from definition files, in one shape for all dialects. Plain data: it crosses threads. */
export interface Catalog {
  readonly buses: readonly Bus[];
  readonly nodes: readonly Node[];
  readonly messages: readonly Message[];
  readonly faults: readonly Fault[];
  readonly types: readonly NamedType[];
  readonly diagnostics: readonly Diagnostic[];
}

export const EMPTY_CATALOG: Catalog = { buses: [], nodes: [], messages: [], faults: [], types: [], diagnostics: [] };

export interface Bus {
  readonly name: string;
  readonly bitrate: number | null;
  /** It is known to be a wire of its own. Any other bus may be one of several files that describe the same wire. */
  readonly isSeparate: boolean;
  /** The paths of its files, where each file may describe another wire, as a DBC does. */
  readonly files?: readonly string[];
  readonly description?: string;
  /** Kinds of content in its files that the model has no place for. */
  readonly unread?: readonly string[];
}

/** A board or device. */
export interface Node {
  readonly name: string;
  readonly buses: readonly string[];
  readonly description?: string;
  /** If its file says how its firmware meets the buses. */
  readonly firmware?: Firmware;
}

export interface Firmware {
  readonly ports: readonly Port[];
  /** It follows the faults of the whole car. */
  readonly hasFaultLibrary: boolean;
  readonly showsFaultTexts: boolean;
}

/** A node's connection to one bus. */
export interface Port {
  readonly bus: string;
  readonly peripheral?: string;
  /** It filters nothing out. */
  readonly acceptsAll: boolean;
  readonly receptions: readonly Reception[];
}

export interface Reception {
  /** The name of a message on the port's bus. */
  readonly message: string;
  readonly hasCallback: boolean;
  readonly isInInterrupt: boolean;
}

/** A team's own name for a C type. Signals refer to it by their `cType`. */
export interface NamedType {
  readonly name: string;
  readonly base: string;
  /** For the raw values 0, 1, 2 and so on. */
  readonly choices: readonly string[];
}

/** The named type whose choices are the faults. */
export const FAULT_ID_TYPE = 'fault_id_t';

/** A value that a node watches. It is bad below `min`, at or above `max`, or as NaN. */
export interface Fault {
  /** Its number on the wire. */
  readonly id: number;
  readonly name: string;
  readonly node: string;
  readonly priority: 'warning' | 'error' | 'fatal';
  readonly min: number;
  readonly max: number;
  readonly latchMs: number;
  readonly unlatchMs: number;
  /** What the driver's display shows. */
  readonly text: string;
}

/** The layout of one frame. */
export interface Message {
  readonly bus: string;
  readonly name: string;
  readonly id: number;
  readonly extended: boolean;
  /** What it also decodes unless a message claims it: its number in the other framing, or its J1939 group. */
  readonly alsoMatches?: 'either-framing' | 'pgn';
  readonly fd: boolean;
  /** For FD: it is sent with its data at the higher rate. */
  readonly bitRateSwitch?: boolean;
  /** In bytes. More than 8 without `fd` is a J1939 message that no single frame carries. */
  readonly length: number;
  /** A shorter frame yields nothing. One between this and `length` yields the signals that fit. */
  readonly minimumLength: number;
  readonly periodMs: number | null;
  readonly signals: readonly Signal[];
  readonly channels: readonly Channel[];
  readonly senders: readonly string[];
  readonly receivers: readonly string[];
  readonly description?: string;
  /** 0 is the most urgent. */
  readonly priority?: number;
  /** When it is sent, in its file's own words. */
  readonly sendType?: string;
  /** It tells of its sender's faults: an `event` has a number, a value and a state, and a `sync` a bit for each. */
  readonly reportsFaults?: 'event' | 'sync';
  /** Some of its bits have a meaning that could not be read, so it cannot be encoded. */
  readonly isIncomplete?: boolean;
  /** Its signals were named from recorded bits, and its other bits may mean anything. So it cannot be encoded. */
  readonly isPartlyKnown?: boolean;
  /** It holds a workspace's named signals for an ID that no definition decodes. Its `bus` is then a recorded bus. */
  readonly isStandIn?: boolean;
  /** A finding of `check` about a key that could shape the frame. The message is decoded, but not sent. */
  readonly sendProblem?: string;
  /** Its file says how to simulate it: without a period it stays silent, and a signal without a rule stays put. */
  readonly hasSimulationRules?: boolean;
  readonly command?: Command;
  /** MQTT ports that its channels are published on, besides the broker's own. */
  readonly extraMqttPorts?: readonly number[];
  readonly position: Position;
}

/** What the user calls a message when sending it. */
export function titleOf({ command, name }: Message): string {
  return command?.key ?? name;
}

export function isJ1939({ alsoMatches }: Message): boolean {
  return alsoMatches === 'pgn';
}

export interface Command {
  readonly key: string;
  /** A broadcast repeats its latest values. A oneshot goes out once, and takes no defaults. */
  readonly mode: 'broadcast' | 'oneshot';
}

export const BROADCAST_PERIOD_MS = 750;

export const MAX_SIGNAL_BITS = 64;

/**
 * Where a signal's bits lie. Bit n is bit `n % 8` of byte `n / 8`, counted from the least significant:
 *
 *              byte 0                   byte 1
 *      7  6  5  4  3  2  1  0   15 14 13 12 11 10  9  8
 *
 * - `little`: `startBit` is the least significant bit, and the value rises through the bit numbers.
 * - `big`: `startBit` is the most significant bit, and the value runs to the right in the drawing.
 * - `swapped`: read as `big`, then the value's bytes are reversed. On a byte boundary that is `little`.
 */
export interface BitLayout {
  readonly startBit: number;
  /** In bits, 1 to 64. */
  readonly length: number;
  readonly byteOrder: 'little' | 'big' | 'swapped';
}

/** Physical value = raw × factor ÷ divisor + offset. */
export interface Scaling {
  readonly factor: number;
  readonly divisor: number;
  readonly offset: number;
}

export interface Signal extends BitLayout, Scaling {
  /** Unique in its message. */
  readonly name: string;
  readonly type: 'unsigned' | 'signed' | 'float';
  /**
   * - `reserved` is decoded, but is no input: it is sent as zeros.
   * - `padding` is not decoded.
   * - `faulty` is not decoded, since its definition is unclear, and its message cannot be encoded.
   */
  readonly role: 'value' | 'reserved' | 'padding' | 'faulty';
  readonly unit: string;
  /** The physical values that its definition allows; an open end is infinite. Decoding ignores it. */
  readonly range?: readonly [lowest: number, highest: number];
  /** One signed bit that was meant as a flag. It decodes as raw -1, and raw 1 sets it too. */
  readonly isSignedFlag?: boolean;
  readonly labels?: readonly Label[];
  readonly presentWhen?: MultiplexCondition;
  /** Physical; a bigint where a number would not be exact. */
  readonly defaultValue?: number | bigint;
  /** A finding of `check` about a default that cannot be used. The signal is sent only with a given value. */
  readonly defaultProblem?: string;
  readonly simulation?: Simulation;
  readonly cType?: string;
  /** Where its file names them for each signal. */
  readonly receivers?: readonly string[];
  /** Its J1939 parameter number. */
  readonly spn?: number;
}

export function isDecoded({ role }: Signal): boolean {
  return role === 'value' || role === 'reserved';
}

export interface Label {
  readonly raw: bigint;
  readonly text: string;
}

/** Holds while the message's signal number `multiplexer` is itself present, with a raw value in one of the ranges. */
export interface MultiplexCondition {
  readonly multiplexer: number;
  readonly ranges: readonly (readonly [lowest: number, highest: number])[];
}

export type Simulation = Sweep | WeightedChoice;

export interface Sweep {
  readonly kind: 'sweep';
  readonly min: number;
  readonly max: number;
  readonly smallestStep: number;
  readonly largestStep: number;
  readonly round: boolean;
}

export interface WeightedChoice {
  readonly kind: 'enum';
  readonly options: readonly (readonly [value: number, weight: number])[];
}

/** Text, and positions in the message's signals whose values fill the gaps between it. */
export type NameTemplate = readonly (string | number)[];

/** The frames of one ID on one recorded bus. */
export interface FrameSource {
  readonly bus: string;
  readonly id: number;
  readonly extended: boolean;
}

/** A named value made of one signal, or of several for a vector. */
export interface Channel {
  /** What the team calls it: the key in decoded output. */
  readonly name: NameTemplate;
  /** Its place in the signal tree, with `/` between levels. Channels with the same path feed the same series. */
  readonly path: NameTemplate;
  readonly unit: string;
  /** Positions in the message's signals. */
  readonly signals: readonly number[];
  readonly summary?: string;
  readonly notes?: string;
  /** For a workspace's named signal: of the message's frames, only these hold it. */
  readonly source?: FrameSource;
}

/** `bus` is the name of the frame's recorded bus. */
export function isChannelOf({ source }: Channel, bus: string | undefined, id: number, flags: number): boolean {
  return !source || (source.id === id && source.bus === bus && source.extended === ((flags & Flag.Extended) !== 0));
}
