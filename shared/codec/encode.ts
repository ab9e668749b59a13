import { Flag, MAX_CLASSIC_LENGTH, wireLength, type Frame } from '../can/frame';
import { formatPosition } from '../catalog/diagnostic';
import { isJ1939, titleOf, type Message, type Signal } from '../catalog/model';
import { UserError } from '../errors';
import { tooManyValues, type Values } from './assign-values';
import { autoFilledAs, autoFillOf, filledFrame, type AutoFill, type FrameToSend } from './auto-fill';
import { bitMask, bitRuns, bytesNeeded, writeRaw } from './bit-runs';
import { defaultOf, type Default } from './defaults';
import { idWithOptions, type FrameOptions } from './frame-options';
import { rawValue } from './input-value';
import { isSelected, multiplexersFirst } from './multiplexing';

/** Where the bits of a signal come from. */
export type ValueSource = 'given' | Default['source'] | keyof AutoFill;

/** One signal of a frame. */
export interface EncodedSignal {
  readonly signal: Signal;
  readonly raw: number | bigint;
  readonly source: ValueSource;
  /** It chooses which other signals are in the frame. */
  readonly selectsPage: boolean;
}

export interface Encoding {
  readonly frame: FrameToSend;
  /** The signals that make up the frame, in the message's order. */
  readonly signals: readonly EncodedSignal[];
}

export function frameFlags({ extended, fd, bitRateSwitch }: Message): number {
  return (extended ? Flag.Extended : 0) | (fd ? Flag.Fd : 0) | (bitRateSwitch ? Flag.BitRateSwitch : 0);
}

export function fitsOneFrame({ fd, length }: Message): boolean {
  return fd || length <= MAX_CLASSIC_LENGTH;
}

/** Call it before values are matched to signals, since a mistake in the definition may have cost a signal. */
export function checkEncodable(message: Message): void {
  const title = titleOf(message);
  if (message.sendProblem)
    throw new UserError(
      `${title} has an error in its definition that could change its frames. Fix it first:\n${message.sendProblem}`,
    );
  if (message.isIncomplete || message.signals.some((signal) => signal.role === 'faulty')) {
    throw new UserError(
      `${title} has an error in its definition. Fix it first: ${formatPosition(message.position)}. "pitwall check" lists the errors.`,
    );
  }
  if (message.isPartlyKnown) {
    throw new UserError(
      `Only some bits of ${title} are known, and the others would be sent as 0. Send a raw frame. Or define all its bits, and delete its attribute PitwallPartlyKnown: ${formatPosition(message.position)}.`,
    );
  }
  if (!fitsOneFrame(message)) {
    throw new UserError(
      `${title} has ${message.length} bytes, which need J1939's transport protocol. Pitwall has none.`,
    );
  }
}

/** Why a signal is not in the frame, given the raw values of its multiplexers. */
function absenceOf(
  message: Message,
  signal: Signal,
  raws: readonly (number | bigint | undefined)[],
): string | undefined {
  if (signal.role === 'reserved') return 'is reserved, and always sent as zeros';
  if (bytesNeeded(signal) > wireLength(message.length)) return `lies past the end of ${titleOf(message)}`;
  if (!signal.presentWhen || isSelected(signal, raws)) return undefined;
  const { multiplexer, ranges } = signal.presentWhen;
  const needed = `it needs the raw value ${ranges[0]?.[0]} in ${message.signals[multiplexer]!.name}`;
  return `is not on the page of ${titleOf(message)} that is selected: ${needed}. To skip signals, write name=value`;
}

function bitsOf(signals: readonly Signal[]): bigint {
  return signals.reduce((bits, signal) => bits | bitMask(signal), 0n);
}

function encodeSignals(message: Message, values: Values, options: FrameOptions): EncodedSignal[] {
  const { signals } = message;
  const multiplexers = new Set(signals.map(({ presentWhen }) => presentWhen?.multiplexer));
  const chosenBits = bitsOf(
    signals.filter((signal, index) => values[index] !== undefined || autoFilledAs(signal, options)),
  );

  const raws: (number | bigint | undefined)[] = [];
  const encoded: (EncodedSignal | undefined)[] = [];
  for (const index of multiplexersFirst(signals)) {
    const signal = signals[index]!;
    const given = values[index];
    const role = autoFilledAs(signal, options);
    const selectsPage = multiplexers.has(index);
    const absence = absenceOf(message, signal, raws);
    if (absence && (given !== undefined || role)) throw new UserError(`${signal.name} ${absence}.`);
    if (absence) continue;
    if (role && given !== undefined)
      throw new UserError(`${signal.name} is the ${role}, so it takes no value. Give the others as name=value.`);

    if (role) encoded[index] = { signal, selectsPage, raw: 0, source: role };
    else if (given !== undefined)
      encoded[index] = { signal, selectsPage, raw: rawValue(message, signal, given), source: 'given' };
    // A signal that other values cover completely needs no default.
    else if (selectsPage || bitMask(signal) & ~chosenBits)
      encoded[index] = { signal, selectsPage, ...defaultOf(message, signal) };
    raws[index] = encoded[index]?.raw;
  }
  return encoded.filter((item) => item !== undefined);
}

export function tookDefault({ source }: EncodedSignal): boolean {
  return source === 'default' || source === 'filler';
}

export function isAutoFilled({ source }: EncodedSignal): boolean {
  return source === 'counter' || source === 'checksum';
}

/** Where signals overlap, the one with the higher rank has the bits. Two of the same rank must agree. */
function rankOf(encoded: EncodedSignal): number {
  if (!tookDefault(encoded) || encoded.selectsPage) return 2;
  return encoded.source === 'default' ? 1 : 0;
}

/** The frame's bits that the signal sets to 1. */
function onesOf({ signal, raw }: EncodedSignal): bigint {
  const data = new Uint8Array(bytesNeeded(signal));
  writeRaw(bitRuns(signal), raw, data);
  return data.reduceRight((bits, byte) => (bits << 8n) | BigInt(byte), 0n);
}

/** A field inside a wider signal is a usual way to describe flags. Two signals that only cross are a mistake in the layout. */
function crosses(first: bigint, second: bigint): boolean {
  return (first & ~second) !== 0n && (second & ~first) !== 0n;
}

function checkOverlaps(signals: readonly EncodedSignal[]): void {
  let taken = 0n;
  for (const [place, own] of signals.entries()) {
    const bits = bitMask(own.signal);
    const overlaps = (taken & bits) !== 0n;
    taken |= bits;
    if (!overlaps) continue;
    for (const other of signals.slice(0, place)) {
      const otherBits = bitMask(other.signal);
      if ((bits & otherBits) === 0n || (rankOf(other) !== rankOf(own) && !crosses(bits, otherBits))) continue;
      const rank = Math.max(rankOf(own), rankOf(other));
      const shared =
        bits & otherBits & ~bitsOf(signals.filter((third) => rankOf(third) > rank).map(({ signal }) => signal));
      const differing = isAutoFilled(own) || isAutoFilled(other) ? shared : shared & (onesOf(own) ^ onesOf(other));
      if (differing === 0n) continue;
      throw new UserError(
        `${other.signal.name} and ${own.signal.name} share bits, and their values differ there. Give values that agree, or correct the definition.`,
      );
    }
  }
}

/** The inverse of decoding. Every bit is given, a default that the rules allow, or the protocol's filler. */
export function encodingOf(message: Message, values: Values, options: FrameOptions = {}): Encoding {
  checkEncodable(message);
  if (values.length > message.signals.length) throw tooManyValues(message, values.length);
  const id = idWithOptions(message, options);
  const autoFill = autoFillOf(message, options);
  const signals = encodeSignals(message, values, options);
  checkOverlaps(signals);

  const data = new Uint8Array(wireLength(message.length)).fill(isJ1939(message) ? 0xff : 0);
  for (const { signal, raw } of [...signals].sort((a, b) => rankOf(a) - rankOf(b)))
    writeRaw(bitRuns(signal), raw, data);
  const frame = { id, flags: frameFlags(message), data };
  return { signals, frame: autoFill ? { ...filledFrame({ ...frame, autoFill }, 0), autoFill } : frame };
}

/** Only the frame. With a counter, the first one. */
export function encodeMessage(message: Message, values: Values, options?: FrameOptions): Frame {
  const { id, flags, data } = encodingOf(message, values, options).frame;
  return { id, flags, data };
}
