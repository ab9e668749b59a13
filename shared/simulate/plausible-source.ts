import { likelyIndexes } from '../analysis/indexed';
import type { Message, Signal } from '../catalog/model';
import { indexSignals } from '../catalog/template';
import { ratioOf, rawRange, toPhysical, toRaw } from '../codec/scaling';
import type { Random, ValueSource } from './value-source';

type Span = readonly [lowest: number, highest: number];

/** Matched against a signal's name, a blank, and its unit. The first that fits counts. */
const TYPICAL_BY_UNIT: readonly [RegExp, Span][] = [
  [/ %$/, [0, 100]],
  [/ (?:(?:°|deg ?)?C|celsius)$/i, [15, 85]],
  [/cell.* V$/i, [3, 4.2]],
  [/ V$/, [0, 600]],
  [/ A$/, [-50, 200]],
  [/ rpm$/i, [0, 8000]],
];
const TYPICAL_FLOAT: Span = [0, 100];
/** Wide integers are wide for headroom. */
const TYPICAL_RAW = 2 ** 12;
const INDEX_VALUES = 8;
const FEW_VALUES = 8;
const MEAN_DWELL_SECONDS = 3;

function within([lowest, highest]: Span, [from, to]: Span): Span | undefined {
  const common = [Math.max(lowest, from), Math.min(highest, to)] as const;
  return common[0] <= common[1] ? common : undefined;
}

function toRawSpan(signal: Signal, span: Span): Span {
  const [first = 0, second = 0] = span.map((physical) => toRaw(ratioOf(signal), physical));
  const [lowest, highest] = [Math.min(first, second), Math.max(first, second)];
  return signal.type === 'float' ? [lowest, highest] : [Math.ceil(lowest), Math.floor(highest)];
}

/** In raw values. */
function allowedSpan(signal: Signal): Span {
  const [lowest, highest] = signal.type === 'float' ? [-1e30, 1e30] : rawRange(signal);
  const held = [Number(lowest), Number(highest)] as const;
  return (signal.range && within(held, toRawSpan(signal, signal.range))) ?? held;
}

/** Narrows what is allowed to what is usual, where that leaves room to move. */
function typicalSpan(signal: Signal, allowed: Span, prefix: string): Span {
  const byUnit = TYPICAL_BY_UNIT.find(([pattern]) =>
    pattern.test(`${(prefix + signal.name).slice(-100)} ${signal.unit}`),
  )?.[1];
  const isVast = allowed[1] - allowed[0] > 16 * TYPICAL_RAW || !signal.range;
  const zero = Math.min(allowed[1], Math.max(allowed[0], Math.round(toRaw(ratioOf(signal), 0))));
  const byWidth: Span =
    signal.type === 'float' ? toRawSpan(signal, TYPICAL_FLOAT) : [zero - TYPICAL_RAW, zero + TYPICAL_RAW];
  const candidates = [byUnit && toRawSpan(signal, byUnit), isVast ? byWidth : undefined];
  const spans = candidates.map((candidate) => candidate && within(allowed, candidate));
  return spans.find((span) => span && span[1] - span[0] >= FEW_VALUES) ?? allowed;
}

function inTurn(values: readonly number[]): ValueSource {
  let turn = 0;
  return () => values[turn++ % values.length]!;
}

/** Stays in a state for some seconds, then takes another. */
function dwelling(values: readonly number[], random: Random): ValueSource {
  let [place, until] = [0, random() * MEAN_DWELL_SECONDS];
  return (seconds) => {
    if (seconds >= until) {
      place = (place + 1 + Math.floor(random() * (values.length - 1))) % values.length;
      until = seconds + (0.5 + random()) * MEAN_DWELL_SECONDS;
    }
    return values[place]!;
  };
}

/** A slow wave with a ripple. It keeps clear of the ends, where values such as "invalid" lie. */
function drifting([lowest, highest]: Span, random: Random): ValueSource {
  const wave = (period: number): ValueSource => {
    const phase = random();
    return (seconds) => Math.sin(2 * Math.PI * (seconds / period + phase));
  };
  const [slow, ripple] = [wave(12 + 18 * random()), wave(2.3 + 2 * random())];
  return (seconds) => lowest + (highest - lowest) * (0.5 + 0.36 * slow(seconds) + 0.04 * ripple(seconds));
}

function countUp([lowest, highest]: Span, most: number): number[] {
  return Array.from({ length: Math.min(most, highest - lowest + 1) }, (_, step) => lowest + step);
}

/** Of indexes that come together, the first moves on once the second has gone round. */
function slowed(source: ValueSource, times: number): ValueSource {
  let [turn, value] = [0, 0];
  return (seconds) => (turn++ % times === 0 ? (value = source(seconds)) : value);
}

function rawSource(message: Message, index: number, random: Random): ValueSource {
  const { signals, channels } = message;
  const signal = signals[index]!;
  if (signal.role !== 'value') return () => 0;
  const conditions = signals.flatMap(({ presentWhen }) =>
    presentWhen?.multiplexer === index ? presentWhen.ranges : [],
  );
  if (conditions.length > 0) return inTurn([...new Set(conditions.map(([lowest]) => lowest))]);

  const allowed = allowedSpan(signal);
  if (channels.some(({ name }) => indexSignals(name).includes(index))) return inTurn(countUp(allowed, INDEX_VALUES));
  const indexes = /cell|therm/i.test(message.name) ? likelyIndexes(message) : [];
  if (indexes.includes(signal.name))
    return slowed(inTurn(countUp(allowed, INDEX_VALUES)), signal.name === indexes.at(-1) ? 1 : INDEX_VALUES);
  const states = (signal.labels ?? []).map(({ raw }) => Number(raw)).filter((raw) => within(allowed, [raw, raw]));
  // With a unit, labels only name special values.
  if (states.length > 1 && !signal.unit) return dwelling(states, random);
  if (signal.type !== 'float' && allowed[1] - allowed[0] < FEW_VALUES)
    return dwelling(countUp(allowed, FEW_VALUES), random);
  return drifting(typicalSpan(signal, allowed, indexes.length > 0 ? message.name : ''), random);
}

/** For a signal whose file has no rules: values that could be real, going by its range, unit, labels and use. */
export function plausibleSource(message: Message, index: number, random: Random): ValueSource {
  const [source, ratio] = [rawSource(message, index, random), ratioOf(message.signals[index]!)];
  return (seconds) => toPhysical(ratio, source(seconds));
}
