import type { Label, MultiplexCondition, Signal } from '../../catalog/model';
import { physicalRange, ratioOf, rawRange, toExactPhysical, toPhysical } from '../../codec/scaling';
import { wholeNumber, type Database, type DbcSignal } from './database';

/** Files give an unsigned signal's top values as negative numbers, and a signed one's negative values as their bits. */
function inWidth(raw: bigint, signal: Signal): bigint | undefined {
  if (signal.type === 'float') return raw;
  const [lowest, highest] = rawRange(signal);
  const size = highest - lowest + 1n;
  if (raw < -size / 2n || raw >= size) return undefined;
  return raw < lowest ? raw + size : raw > highest ? raw - size : raw;
}

/** Of two labels for one value the later stands, unless only the earlier spells it as the signal does. */
function labelsOf(labels: readonly Label[], signal: Signal): Label[] | undefined {
  const texts = new Map<bigint, string>();
  for (const { raw, text } of labels) if (inWidth(raw, signal) === raw) texts.set(raw, text);
  for (const { raw, text } of labels) {
    const fitted = inWidth(raw, signal);
    if (fitted !== undefined && !texts.has(fitted)) texts.set(fitted, text);
  }
  const fitting = [...texts].map(([raw, text]) => ({ raw, text })).filter(({ text }) => text.trim() !== '');
  return fitting.length > 0 ? fitting.sort((a, b) => Number(a.raw - b.raw)) : undefined;
}

/** Many ranges are plainly wrong: empty, beyond what the bits hold, or `[0|1]` left over from a template. */
function rangeOf({ min, max }: DbcSignal, signal: Signal): Signal['range'] {
  if (!(min < max)) return undefined;
  if (min === 0 && max === 1 && signal.type !== 'float' && signal.length > 1 && Math.abs(signal.factor) >= 1)
    return undefined;
  const [lowest, highest] = physicalRange(signal);
  return min > highest || max < lowest ? undefined : [min, max];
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
  const { layout, isFloat, isSigned, factor, addend, unit, labels } = written;
  const signal: { -readonly [Key in keyof Signal]: Signal[Key] } = {
    name,
    startBit: layout.startBit,
    length: layout.length,
    byteOrder: layout.byteOrder,
    type: isFloat ? 'float' : isSigned ? 'signed' : 'unsigned',
    role: 'value',
    factor,
    divisor: 1,
    offset: addend,
    unit,
    presentWhen,
  };
  signal.range = rangeOf(written, signal);
  signal.labels = labels && labelsOf(labels, signal);
  signal.defaultValue = startValueOf(database.attribute(written, 'GenSigStartValue'), signal);
  return signal;
}
