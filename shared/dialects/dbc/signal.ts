import type { Label, MultiplexCondition, Signal } from '../../catalog/model';
import { ratioOf, rawRange, toExactPhysical, toPhysical } from '../../codec/scaling';
import { wholeNumber, type Database, type DbcSignal } from './database';

/** Files give an unsigned signal's top values as negative numbers, and a signed one's negative values as their bits. */
function inWidth(raw: bigint, signal: Signal): bigint | undefined {
  if (signal.type === 'float' || (raw >= 0n && raw < 2 ** (signal.length - 1))) return raw;
  const [lowest, highest] = rawRange(signal);
  const size = highest - lowest + 1n;
  if (raw < -size / 2n || raw >= size) return undefined;
  return raw < lowest ? raw + size : raw > highest ? raw - size : raw;
}

/** Of two labels for one value the later stands, unless only the earlier spells it as the signal does. */
function labelsOf(labels: readonly Label[], signal: Signal): Label[] | undefined {
  const byRaw = new Map<bigint, Label>();
  for (const label of labels) {
    const raw = inWidth(label.raw, signal);
    if (raw === label.raw) byRaw.set(raw, label);
    else if (raw !== undefined && !byRaw.has(raw)) byRaw.set(raw, { raw, text: label.text });
  }
  const fitting = [...byRaw.values()].filter(({ text }) => text.trim() !== '');
  return fitting.length > 0 ? fitting : undefined;
}

/** Many ranges are plainly wrong: empty, beyond what the bits hold, or `[0|1]` left over from a template. */
function rangeOf({ min, max }: DbcSignal, signal: Signal): Signal['range'] {
  if (!(min < max)) return undefined;
  if (signal.type === 'float') return [min, max];
  if (min === 0 && max === 1 && signal.length > 1 && Math.abs(signal.factor) >= 1) return undefined;
  // Roughly, which is enough here and much faster.
  const lowestRaw = signal.type === 'signed' ? -(2 ** (signal.length - 1)) : 0;
  const first = lowestRaw * signal.factor + signal.offset;
  const last = first + (2 ** signal.length - 1) * signal.factor;
  return min > Math.max(first, last) || max < Math.min(first, last) ? undefined : [min, max];
}

function startValueOf(written: string | undefined, signal: Signal): Signal['defaultValue'] {
  if (!written || !Number.isFinite(Number(written))) return undefined;
  if (signal.type === 'float') return toPhysical(ratioOf(signal), Number(written));
  const whole = wholeNumber(written);
  const raw = whole === undefined ? undefined : inWidth(whole, signal);
  return raw === undefined ? undefined : toExactPhysical(ratioOf(signal), raw);
}

export function toSignal(
  database: Database,
  written: DbcSignal,
  name: string,
  presentWhen?: MultiplexCondition,
): Signal {
  const { startBit, length, byteOrder, isFloat, isSigned, factor, addend, unit, labels } = written;
  const signal: { -readonly [Key in keyof Signal]: Signal[Key] } = {
    name,
    startBit,
    length,
    byteOrder,
    type: isFloat ? 'float' : isSigned ? 'signed' : 'unsigned',
    role: 'value',
    factor,
    divisor: 1,
    offset: addend,
    unit,
    presentWhen,
    receivers: database.nodeNames(written.receivers),
    spn: database.positiveAttribute(written, 'SPN') ?? undefined,
    range: undefined,
    labels: undefined,
    defaultValue: undefined,
  };
  signal.range = rangeOf(written, signal);
  signal.labels = labels && labelsOf(labels, signal);
  signal.defaultValue = startValueOf(database.attribute(written, 'GenSigStartValue'), signal);
  return signal;
}
