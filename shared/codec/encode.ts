import { Flag, wireLength, type Frame } from '../can/frame';
import { formatPosition } from '../catalog/diagnostic';
import type { Message, Signal } from '../catalog/model';
import { UserError } from '../errors';
import { bitRuns, writeRaw } from './bit-runs';
import { formatRange } from './format-value';
import { isSelected, multiplexersFirst } from './multiplexing';
import { floatBits, keepsIntegers, ratioOf, rawRange, roundHalfAway, toRaw } from './scaling';

/** A physical value or a label. Text keeps every digit of a 64-bit integer. */
export type InputValue = number | string;

const INTEGER = /^(?:[+-]?\d+|0x[0-9a-f]+)$/i;
const DECIMAL = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;

function parseNumber(signal: Signal, text: string): number {
  if (INTEGER.test(text) || DECIMAL.test(text)) return Number(text);
  const labels = signal.labels?.map((label) => label.text).join(', ');
  const hint = /^[+-]?\d+,\d+$/.test(text) ? ' Write decimals with a point, and no separators.' : '';
  throw new UserError(`${signal.name} takes a number${labels ? ` or one of ${labels}` : ''}, not "${text}".${hint}`);
}

function rawIfItFits(signal: Signal, text: string): number | bigint | undefined {
  const ratio = ratioOf(signal);
  const unrounded = toRaw(ratio, parseNumber(signal, text));
  if (!Number.isFinite(unrounded)) return undefined;
  if (signal.type === 'float') {
    const fits = signal.length === 64 || Number.isFinite(Math.fround(unrounded));
    return fits ? floatBits(unrounded, signal.length) : undefined;
  }

  let raw = BigInt(roundHalfAway(unrounded));
  if (INTEGER.test(text) && keepsIntegers(ratio)) {
    const [scaled, multiplier] = [BigInt(text) - BigInt(ratio.addend), BigInt(ratio.multiplier)];
    if (scaled % multiplier === 0n) raw = scaled / multiplier;
  }
  const [lowest, highest] = rawRange(signal);
  return raw >= lowest && raw <= highest ? raw : undefined;
}

/** The nearest raw value. One that does not fit is refused, never wrapped or clamped. */
export function rawValue(signal: Signal, value: InputValue): number | bigint {
  const text = String(value).trim();
  const label = typeof value === 'string' ? signal.labels?.find((label) => label.text === text) : undefined;
  const raw = label?.raw ?? rawIfItFits(signal, text);
  if (raw === undefined) throw new UserError(`${signal.name} cannot be ${text}: its range is ${formatRange(signal)}.`);
  return raw;
}

/** What a signal is sent as when it is given no value; nothing if it must be given one. */
export function fallbackValue(message: Message, signal: Signal): number | undefined {
  if (message.command?.mode !== 'oneshot') return signal.defaultValue ?? 0;
  return signal.role === 'padding' ? 0 : undefined;
}

export function frameFlags({ extended, fd }: Message): number {
  return (extended ? Flag.Extended : 0) | (fd ? Flag.Fd : 0);
}

/** The inverse of decoding. `values` has a place for each signal, in order. */
export function encodeMessage(message: Message, values: readonly (InputValue | undefined)[]): Frame {
  const title = message.command?.key ?? message.name;
  if (message.signals.some((signal) => signal.role === 'faulty')) {
    throw new UserError(`${title} has an error in its definition. Fix it first: ${formatPosition(message.position)}.`);
  }
  if (values.length > message.signals.length) {
    const names = message.signals.map((signal) => signal.name).join(', ');
    throw new UserError(`${title} takes ${names ? `only ${names}` : 'no values'}, and got ${values.length}.`);
  }

  const data = new Uint8Array(wireLength(message.length));
  const raws: (number | bigint | undefined)[] = [];
  for (const index of multiplexersFirst(message.signals)) {
    const signal = message.signals[index]!;
    if (!isSelected(signal, raws)) {
      if (values[index] === undefined) continue;
      throw new UserError(`${signal.name} is not on the page of ${title} that its multiplexer selects.`);
    }
    const value = values[index] ?? fallbackValue(message, signal);
    if (value === undefined)
      throw new UserError(`${title} needs a value for ${signal.name}: a oneshot has no defaults.`);
    writeRaw(bitRuns(signal), (raws[index] = rawValue(signal, value)), data);
  }
  return { id: message.id, flags: frameFlags(message), data };
}

/** Sorts words such as `1.5` and `Speed=3` into a place for each signal. */
export function assignValues(message: Message, words: readonly string[]): (string | undefined)[] {
  const isNamed = (word: string): boolean => word.includes('=');
  const values: (string | undefined)[] = words.filter((word) => !isNamed(word));
  for (const word of words.filter(isNamed)) {
    const name = word.slice(0, word.lastIndexOf('='));
    const index = message.signals.findIndex((signal) => signal.name === name);
    if (index < 0) {
      const names = message.signals.map((signal) => signal.name).join(', ');
      throw new UserError(`${message.name} has no input named "${name}". It has ${names || 'none'}.`);
    }
    if (values[index] !== undefined) throw new UserError(`${name} is given two values. Give it one.`);
    values[index] = word.slice(name.length + 1);
  }
  return values;
}
