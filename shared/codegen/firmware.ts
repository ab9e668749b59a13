import { MAX_CLASSIC_LENGTH, MAX_FD_LENGTH } from '../can/frame';
import { BROADCAST_PERIOD_MS, type Catalog, type Message, type Signal } from '../catalog/model';
import { templateText } from '../catalog/template';
import { bitRuns, writeRaw } from '../codec/bit-runs';
import { rawIfItFits, rawInsideRange } from '../codec/input-value';
import { multiplexersFirst } from '../codec/multiplexing';
import { ratioOf, toExactPhysical, toRaw } from '../codec/scaling';
import { keptSignals, overlapping } from './prune';
import { subjectOf, type Losses } from './target';

// What generated C and Rust agree on.

const STALE_PERIODS = 2.5;

/** The places of the signals that become members. */
export function memberPlaces(message: Message, losses: Losses): number[] {
  if (message.isIncomplete)
    losses.add(subjectOf(message), 'it has lost a signal to a bad statement, whose bits are packed as zeros');
  if (message.isPartlyKnown)
    losses.add(subjectOf(message), 'it is partly known, and its other bits are packed as zeros');
  const places = keptSignals(message, losses, ({ presentWhen }) =>
    presentWhen && message.signals[presentWhen.multiplexer]!.type === 'float'
      ? 'its multiplexer is a float'
      : undefined,
  );
  const signals = places.map((place) => message.signals[place]!);
  signals.forEach((signal, index) => {
    const other = overlapping(message, signal, signals.slice(0, index));
    if (other)
      losses.add(subjectOf(message, signal), `packing it overwrites the bits that it shares with ${other.name}`);
    if (signal.defaultValue !== undefined && rawIfItFits(signal, signal.defaultValue) === undefined) {
      losses.add(subjectOf(message, signal), `its default ${signal.defaultValue} does not fit, so it starts as raw 0`);
    }
  });
  return places;
}

/** Each member after its multiplexer, whose value says whether to unpack it. */
export function inUnpackingOrder<Member extends { index: number }>(
  { signals }: Message,
  members: readonly Member[],
): Member[] {
  return multiplexersFirst(signals).flatMap((place) => members.find(({ index }) => index === place) ?? []);
}

/** The bytes that a frame's buffer must hold. */
export function longestFrame({ messages }: Catalog): number {
  return messages.some(({ fd }) => fd) ? MAX_FD_LENGTH : MAX_CLASSIC_LENGTH;
}

/** In whole milliseconds; 0 for a message that is sent on events. */
export function timingOf(message: Message, losses: Losses): { period: number; staleAfter: number } {
  const exact = message.command?.mode === 'broadcast' ? BROADCAST_PERIOD_MS : (message.periodMs ?? 0);
  const period = Math.min(2 ** 30, Math.ceil(exact));
  if (period !== exact) losses.add(subjectOf(message), `its period of ${exact} ms becomes ${period}`);
  return { period, staleAfter: Math.floor(STALE_PERIODS * period) };
}

/** The raw value that a member starts with: its default, else what reads as 0, else 0. */
export function initialRaw(signal: Signal): number | bigint {
  const raw = signal.role === 'value' ? rawIfItFits(signal, signal.defaultValue ?? 0) : undefined;
  if (raw === undefined) return 0;
  return signal.type === 'float' ? toRaw(ratioOf(signal), Number(signal.defaultValue ?? 0)) + 0 : raw;
}

/** The bytes of a frame before any member is packed, which are zeros unless padding has a default. */
export function blankBytes(message: Message): Uint8Array {
  const bytes = new Uint8Array(message.length);
  if (message.command?.mode === 'oneshot') return bytes;
  for (const signal of message.signals) {
    if (signal.role === 'padding' && signal.defaultValue)
      writeRaw(bitRuns(signal), rawIfItFits(signal, signal.defaultValue) ?? 0, bytes);
  }
  return bytes;
}

/** The physical values outside a signal's range that it may take all the same. */
function allowedOutsiders(signal: Signal): number[] {
  const [lowest = -Infinity, highest = Infinity] = signal.range ?? [];
  const labelled = (signal.labels ?? []).map(({ raw }) => toExactPhysical(ratioOf(signal), raw));
  const values = [...labelled, ...(signal.defaultValue === undefined ? [] : [signal.defaultValue])].map(Number);
  return [...new Set(values.filter((value) => value < lowest || value > highest))];
}

export function containerBits({ length }: Signal): number {
  return [8, 16, 32].find((bits) => bits >= length) ?? 64;
}

/** The same in C and Rust. */
export function floatLiteral(value: number): string {
  return String(value).replace(/^-?\d+$/, '$&.0');
}

/** The decoder's own formula, so that both give the same digits. `raw` is a float64. */
export function toPhysicalCode(signal: Signal, raw: string): string {
  const { multiplier, addend, divisor } = ratioOf(signal);
  const product = multiplier === 1 ? raw : `${raw} * ${floatLiteral(multiplier)}`;
  const sum = addend === 0 ? product : `${product} ${addend < 0 ? '-' : '+'} ${floatLiteral(Math.abs(addend))}`;
  return divisor === 1 ? sum : `${addend === 0 ? sum : `(${sum})`} / ${floatLiteral(divisor)}`;
}

/** Not rounded. */
export function toRawCode(signal: Signal, physical: string): string {
  const { multiplier, addend, divisor } = ratioOf(signal);
  const product = divisor === 1 ? physical : `${physical} * ${floatLiteral(divisor)}`;
  const difference = addend === 0 ? product : `${product} ${addend < 0 ? '+' : '-'} ${floatLiteral(Math.abs(addend))}`;
  return multiplier === 1
    ? difference
    : `${addend === 0 ? difference : `(${difference})`} / ${floatLiteral(multiplier)}`;
}

/**
 * `physical`, but the last step inside the range where rounding would leave the range. `choose` writes a conditional
 * expression in the language.
 */
export function insideRangeCode(
  signal: Signal,
  physical: string,
  choose: (condition: string, then: string, otherwise: string) => string,
): string {
  let code = physical;
  for (const end of signal.type === 'float' ? [] : (signal.range ?? [])) {
    const inside = rawInsideRange(signal, end);
    if (inside === undefined || inside === rawIfItFits(signal, end)) continue;
    const step = Number(toExactPhysical(ratioOf(signal), BigInt(inside)));
    const [from, to] = [step, end].sort((a, b) => a - b).map(floatLiteral);
    code = choose(`${physical} >= ${from} && ${physical} <= ${to}`, floatLiteral(step), code);
  }
  return code;
}

/** Whether `physical` is allowed; nothing if every value is. NaN is in no range. */
export function inRangeCode(signal: Signal, physical: string): string | undefined {
  const [lowest = -Infinity, highest = Infinity] = signal.range ?? [];
  const bounds = [
    ...(Number.isFinite(lowest) ? [`${physical} >= ${floatLiteral(lowest)}`] : []),
    ...(Number.isFinite(highest) ? [`${physical} <= ${floatLiteral(highest)}`] : []),
  ].join(' && ');
  const outsiders = allowedOutsiders(signal).map((value) => `${physical} == ${floatLiteral(value)}`);
  return bounds && outsiders.length > 0 ? [`(${bounds})`, ...outsiders].join(' || ') : bounds || undefined;
}

/** What the definitions say of a signal, for a comment. */
export function aboutSignal(message: Message, index: number): string {
  const signal = message.signals[index]!;
  const channels = message.channels.filter(({ signals }) => signals.includes(index));
  const topics = channels.map(({ name }) => templateText(name)).filter((topic) => topic !== signal.name);
  const formula = toPhysicalCode(signal, 'raw');
  const value = formula === 'raw' ? signal.unit : `${formula} ${signal.unit}`.trim();
  const texts = [...topics, ...channels.flatMap(({ summary, notes }) => [summary, notes]), value && `[${value}]`];
  return [...new Set(texts), signal.role === 'reserved' && 'Packed as zeros.'].filter(Boolean).join(' ');
}

export function aboutMessage({ name, description, senders, command }: Message): string {
  const facts = [
    description,
    senders.length > 0 && `from ${senders.join(', ')}`,
    command && `${command.mode} command ${command.key}`,
  ];
  return [name, facts.filter(Boolean).join('; ')].filter(Boolean).join(': ');
}
