import { Flag, MAX_CLASSIC_LENGTH, wireLength, type Frame } from '../can/frame';
import { formatPosition } from '../catalog/diagnostic';
import type { Message, Signal } from '../catalog/model';
import { UserError } from '../errors';
import { bitMask, bitRuns, bytesNeeded, writeRaw } from './bit-runs';
import { rawValue, type InputValue } from './input-value';
import { isSelected, multiplexersFirst } from './multiplexing';

export type Values = readonly (InputValue | undefined)[];

/** What a signal is sent as when it is given no value; nothing if it must be given one. */
export function fallbackValue(message: Message, signal: Signal): number | bigint | undefined {
  if (message.command?.mode !== 'oneshot') return signal.defaultValue ?? 0;
  return signal.role === 'padding' ? 0 : undefined;
}

export function frameFlags({ extended, fd, bitRateSwitch }: Message): number {
  return (extended ? Flag.Extended : 0) | (fd ? Flag.Fd : 0) | (bitRateSwitch ? Flag.BitRateSwitch : 0);
}

export function fitsOneFrame({ fd, length }: Message): boolean {
  return fd || length <= MAX_CLASSIC_LENGTH;
}

export function titleOf({ command, name }: Message): string {
  return command?.key ?? name;
}

function inputsOf({ signals }: Message): Signal[] {
  return signals.filter((signal) => signal.role !== 'reserved');
}

function tooManyValues(message: Message, count: number): UserError {
  const names = inputsOf(message).map((signal) => signal.name);
  return new UserError(
    `${titleOf(message)} takes ${names.length > 0 ? `only ${names.join(', ')}` : 'no values'}, and got ${count}.`,
  );
}

function noSuchInput(message: Message, wanted: string): UserError {
  const names = inputsOf(message).map(({ name }) => name);
  return new UserError(`${message.name} has no input named "${wanted}". It has ${names.join(', ') || 'none'}.`);
}

function checkEncodable(message: Message): void {
  const title = titleOf(message);
  if (message.isIncomplete || message.signals.some((signal) => signal.role === 'faulty')) {
    throw new UserError(`${title} has an error in its definition. Fix it first: ${formatPosition(message.position)}.`);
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

export function rawValues(message: Message, values: Values): (number | bigint | undefined)[] {
  const raws: (number | bigint | undefined)[] = [];
  for (const index of multiplexersFirst(message.signals)) {
    const [signal, given] = [message.signals[index]!, values[index]];
    const absence = absenceOf(message, signal, raws);
    if (absence && given !== undefined) throw new UserError(`${signal.name} ${absence}.`);
    if (absence) continue;
    const value = given ?? fallbackValue(message, signal);
    if (value === undefined)
      throw new UserError(`${titleOf(message)} needs a value for ${signal.name}: a oneshot has no defaults.`);
    try {
      raws[index] = rawValue(signal, value);
    } catch (error) {
      throw given === undefined && error instanceof UserError
        ? new UserError(`${error.message} Give it a value.`)
        : error;
    }
  }
  return raws;
}

/** The inverse of decoding. `values` has a place for each signal, in order. */
export function encodeMessage(message: Message, values: Values): Frame {
  const { signals } = message;
  checkEncodable(message);
  if (values.length > signals.length) throw tooManyValues(message, values.length);
  const raws = rawValues(message, values);
  const data = new Uint8Array(wireLength(message.length));
  const write = (index: number): void => writeRaw(bitRuns(signals[index]!), raws[index]!, data);

  // Signals may overlap. A default gives way to a value that was asked for, or that selects a page.
  const present = [...signals.keys()].filter((index) => raws[index] !== undefined);
  const multiplexers = new Set(signals.map((signal) => signal.presentWhen?.multiplexer));
  const firm = present.filter((index) => values[index] !== undefined || multiplexers.has(index));
  [...present, ...firm].forEach(write);
  for (const index of firm) {
    const before = data.join();
    write(index);
    if (data.join() === before) continue;
    const other = firm.findLast((rival) => rival !== index && bitMask(signals[rival]!) & bitMask(signals[index]!))!;
    throw new UserError(
      `${signals[index]!.name} and ${signals[other]!.name} share bits, and their values differ there. Give only one.`,
    );
  }
  return { id: message.id, flags: frameFlags(message), data };
}

/** Sorts words such as `1.5` and `Speed=3` into a place for each signal. Reserved signals take no word. */
export function assignValues(message: Message, words: readonly string[]): (string | undefined)[] {
  const inputs = inputsOf(message);
  const isLabel = (word: string): boolean => inputs.some(({ labels }) => labels?.some(({ text }) => text === word));
  // Names and labels may hold an equals sign themselves.
  const namedBy = (word: string): Signal | undefined =>
    inputs.filter(({ name }) => word.startsWith(`${name}=`)).sort((a, b) => b.name.length - a.name.length)[0];
  const isNamed = (word: string): boolean => word.includes('=') && (namedBy(word) !== undefined || !isLabel(word));

  const positional = words.filter((word) => !isNamed(word));
  if (positional.length > inputs.length) throw tooManyValues(message, positional.length);
  const values = new Map(positional.map((word, place) => [inputs[place]!, word]));
  for (const word of words.filter(isNamed)) {
    const signal = namedBy(word);
    if (!signal) throw noSuchInput(message, word.split('=')[0]!);
    if (values.has(signal)) throw new UserError(`${signal.name} is given two values. Give it one.`);
    values.set(signal, word.slice(signal.name.length + 1));
  }
  return message.signals.map((signal) => values.get(signal));
}

/** Sorts named values into a place for each signal. */
export function placeValues(message: Message, byName: Readonly<Record<string, InputValue>>): Values {
  const given = new Map(Object.entries(byName));
  for (const wanted of given.keys())
    if (!inputsOf(message).some(({ name }) => name === wanted)) throw noSuchInput(message, wanted);
  return message.signals.map(({ name }) => given.get(name));
}
