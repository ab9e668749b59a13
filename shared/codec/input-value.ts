import type { Signal } from '../catalog/model';
import { UserError } from '../errors';
import { formatRange } from './format-value';
import { floatBits, keepsIntegers, ratioOf, rawRange, roundHalfAway, toExactPhysical, toRaw } from './scaling';

/** A physical value or a label. Text keeps every digit of a 64-bit integer. */
export type InputValue = number | bigint | string;

const INTEGER = /^(?:[+-]?\d+|0x[0-9a-f]+)$/i;
const DECIMAL = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;

function isNumeral(text: string): boolean {
  return INTEGER.test(text) || DECIMAL.test(text);
}

/** The nearest raw value, if the signal's bits can hold it. Its declared range is not looked at. */
export function rawIfItFits(signal: Signal, physical: InputValue): number | bigint | undefined {
  const [ratio, text] = [ratioOf(signal), String(physical)];
  const unrounded = toRaw(ratio, Number(text));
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

function labelledValues(signal: Signal, text: string): (number | bigint)[] {
  const labels = signal.labels?.filter((label) => label.text.trim() === text) ?? [];
  return labels.map(({ raw }) => toExactPhysical(ratioOf(signal), raw));
}

/** A label stands for its value, unless the text could mean another one too. */
function physicalOf(signal: Signal, text: string): InputValue {
  const meanings = labelledValues(signal, text);
  const [labelled] = meanings;
  if (labelled === undefined) {
    if (isNumeral(text)) return text;
    const labels = signal.labels?.map((label) => label.text).join(', ');
    const hint = /^[+-]?\d+,\d+$/.test(text) ? ' Write decimals with a point, and no separators.' : '';
    throw new UserError(`${signal.name} takes a number${labels ? ` or one of ${labels}` : ''}, not "${text}".${hint}`);
  }
  if (isNumeral(text) && Number(text) !== Number(labelled) && rawIfItFits(signal, text) !== undefined)
    meanings.push(Number(text));
  if (meanings.length === 1) return labelled;
  throw new UserError(
    `For ${signal.name}, "${text}" could mean ${meanings.join(' or ')}. Write the number, as in ${labelled}e0.`,
  );
}

/** A labelled value such as "not available" is meant to be sent, wherever it lies. */
function isAllowed(signal: Signal, physical: InputValue): boolean {
  const [lowest = -Infinity, highest = Infinity] = signal.range ?? [];
  const value = Number(physical);
  if (value >= lowest && value <= highest) return true;
  return signal.labels?.some(({ raw }) => Number(toExactPhysical(ratioOf(signal), raw)) === value) ?? false;
}

/** The nearest raw value. One that is out of range or does not fit is refused, never wrapped or clamped. */
export function rawValue(signal: Signal, value: InputValue): number | bigint {
  const text = String(value).trim();
  const physical = typeof value === 'string' ? physicalOf(signal, text) : value;
  const isOwnDefault = String(physical) === String(signal.defaultValue);
  const raw = isOwnDefault || isAllowed(signal, physical) ? rawIfItFits(signal, physical) : undefined;
  if (raw === undefined) throw new UserError(`${signal.name} cannot be ${text}: its range is ${formatRange(signal)}.`);
  return raw;
}
