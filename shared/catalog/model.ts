import type { Diagnostic, Position } from './diagnostic';

/** Everything loaded from definition files, in one shape for all dialects. Plain data: it crosses threads. */
export interface Catalog {
  readonly buses: readonly Bus[];
  readonly messages: readonly Message[];
  readonly diagnostics: readonly Diagnostic[];
}

export const EMPTY_CATALOG: Catalog = { buses: [], messages: [], diagnostics: [] };

export interface Bus {
  readonly name: string;
  readonly bitrate: number | null;
}

/** The layout of one frame. */
export interface Message {
  readonly bus: string;
  readonly name: string;
  readonly id: number;
  readonly extended: boolean;
  /** Also decodes frames that have its number in the other framing, unless a message claims those. */
  readonly matchesEitherFraming: boolean;
  readonly fd: boolean;
  /** In bytes. */
  readonly length: number;
  /** A shorter frame yields nothing. One between this and `length` yields the signals that fit. */
  readonly minimumLength: number;
  readonly periodMs: number | null;
  readonly signals: readonly Signal[];
  readonly channels: readonly Channel[];
  readonly command?: Command;
  /** MQTT ports that its channels are published on, besides the broker's own. */
  readonly extraMqttPorts?: readonly number[];
  readonly position: Position;
}

export interface Command {
  readonly key: string;
  /** A broadcast repeats its latest values. A oneshot goes out once, and takes no defaults. */
  readonly mode: 'broadcast' | 'oneshot';
}

export const BROADCAST_PERIOD_MS = 750;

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
  /** `padding` is not decoded. Nor is `faulty`, whose definition is unclear, and its message cannot be encoded. */
  readonly role: 'value' | 'padding' | 'faulty';
  readonly unit: string;
  readonly labels?: readonly Label[];
  readonly presentWhen?: MultiplexCondition;
  /** Physical. */
  readonly defaultValue?: number;
  readonly simulation?: Simulation;
  readonly cType?: string;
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
}
