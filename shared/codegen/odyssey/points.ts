import { isDecoded, type Message, type Signal, type Simulation } from '../../catalog/model';
import { bytesNeeded, mirrorInByte } from '../../codec/bit-runs';
import { ratioOf } from '../../codec/scaling';
import { MOST_PARSED_BITS, WHOLE_WIDTHS } from '../../dialects/odyssey/rules';
import { keptSignals, overlapping } from '../prune';
import { subjectOf, type Losses } from '../target';

/** Only Odyssey's own messages match in either framing. They keep every point, even one that breaks a rule. */
export function isNative({ alsoMatches }: Message): boolean {
  return alsoMatches === 'either-framing';
}

/** Counted from the most significant bit of byte 0. Nothing if its bits do not follow each other that way. */
function firstBitOf({ startBit, length, byteOrder }: Signal): number | undefined {
  if (byteOrder !== 'little') return mirrorInByte(startBit);
  if ((startBit % 8) + length <= 8) return mirrorInByte(startBit + length - 1);
  return startBit % 8 === 0 && length % 8 === 0 ? startBit : undefined;
}

function isSwapped({ byteOrder, length }: Signal): boolean {
  return byteOrder !== 'big' && length > 8;
}

function brokenRule(signal: Signal): string | undefined {
  const isWhole = WHOLE_WIDTHS.includes(signal.length) && firstBitOf(signal)! % 8 === 0;
  if (signal.length > MOST_PARSED_BITS) return `a point has ${MOST_PARSED_BITS} bits at most`;
  if (signal.type === 'signed' && !isWhole) return 'a signed point has 8, 16 or 32 bits from the start of a byte';
  return isSwapped(signal) && !isWhole ? 'a little-endian point has 16 or 32 bits from the start of a byte' : undefined;
}

function obstacleTo(message: Message, signal: Signal, kept: readonly Signal[]): string | undefined {
  if (signal.presentWhen) return 'Odyssey has no multiplexing';
  if (signal.offset !== 0) return `Odyssey has no offset, and it has ${signal.offset}`;
  if (firstBitOf(signal) === undefined) return 'it is little-endian across bytes that it does not fill';
  const other = overlapping(message, signal, kept);
  return other ? `it shares bits with ${other.name}` : isNative(message) ? undefined : brokenRule(signal);
}

function formatterOf(signal: Signal): object | undefined {
  const { multiplier, divisor } = ratioOf(signal);
  if (multiplier === divisor) return undefined;
  if (signal.factor === 1) return { key: 'divide', arg: signal.divisor };
  return Number.isInteger(divisor / multiplier)
    ? { key: 'divide', arg: divisor / multiplier }
    : { key: 'multiply', arg: signal.factor / signal.divisor };
}

function simOf(simulation: Simulation): object {
  if (simulation.kind === 'enum') return { options: simulation.options };
  const { min, max, smallestStep, largestStep, round } = simulation;
  return { min, max, inc_min: smallestStep, inc_max: largestStep, round: round || undefined };
}

function toPoint(message: Message, signal: Signal, losses: Losses): object {
  const { length, type, role, defaultValue, simulation, cType, labels, range } = signal;
  const subject = subjectOf(message, signal);
  const extras = { default: defaultValue, sim: simulation && simOf(simulation) };
  if (role === 'padding' && !defaultValue && !simulation) return { size: length, parse: false };
  const rule = isDecoded(signal) && brokenRule(signal);
  if (rule) losses.add(subject, `it is kept, but still breaks the rule that ${rule}`);
  losses.addKinds(subject, {
    'its labels': labels !== undefined,
    'its range': range !== undefined,
    'its being sent as zeros': role === 'reserved',
  });
  return {
    name: signal.name,
    c_type: isNative(message) ? cType : undefined,
    size: length,
    parse: role === 'padding' ? false : undefined,
    signed: type === 'signed' || undefined,
    endianness: isSwapped(signal) ? 'little' : undefined,
    ieee754_f32: type === 'float' || undefined,
    formatter: formatterOf(signal),
    ...extras,
  };
}

/** The points of a message, with padding in every gap, and the number that each signal's point has. */
export function pointsOf(message: Message, losses: Losses): { points: object[]; numbers: Map<number, number> } {
  const { signals } = message;
  const kept = keptSignals(message, losses, (signal, earlier) => obstacleTo(message, signal, earlier));
  const padding = [...signals.keys()].filter(
    (index) => signals[index]!.role === 'padding' && bytesNeeded(signals[index]!) <= message.length,
  );
  const placed = [...kept, ...padding].map((index) => ({ index, firstBit: firstBitOf(signals[index]!)! }));

  const points: object[] = [];
  const numbers = new Map<number, number>();
  let bits = 0;
  const padTo = (bit: number): void => {
    if (bit > bits) points.push({ size: bit - bits, parse: false });
  };
  for (const { index, firstBit } of placed.sort((a, b) => a.firstBit - b.firstBit)) {
    padTo(firstBit);
    numbers.set(index, points.push(toPoint(message, signals[index]!, losses)));
    bits = firstBit + signals[index]!.length;
  }
  padTo(8 * message.length);
  return { points, numbers };
}
