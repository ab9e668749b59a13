import { wireLength } from '../can/frame';
import type { Message, Signal } from '../catalog/model';
import { bitMask, bitRuns, writeRaw } from '../codec/bit-runs';
import { canCoincide, isSelected, multiplexersFirst } from '../codec/multiplexing';
import { floatBits, largestFloat, ratioOf, rawRange, roundHalfAway, toRaw } from '../codec/scaling';
import { indexSources } from './indexes';
import { plausibleSource } from './plausible-source';
import { valueSource, type Random, type ValueSource } from './value-source';

/** Unlike a command, an invented value that is too wide saturates. */
function saturatingEncoder(signal: Signal): (physical: number) => number | bigint {
  const ratio = ratioOf(signal);
  if (signal.type === 'float') {
    const most = largestFloat(signal);
    return (physical) => floatBits(Math.max(-most, Math.min(most, toRaw(ratio, physical))), signal.length);
  }
  const [lowest, highest] = rawRange(signal);
  const [floor, ceiling] = [Number(lowest), Number(highest)];
  return (physical) => {
    const raw = roundHalfAway(toRaw(ratio, physical));
    return raw <= floor ? lowest : raw >= ceiling ? highest : raw;
  };
}

/** Multiplexers first. Of signals that share bits only the first is written, so that at least its values make sense. */
function withoutOverlaps(signals: readonly Signal[]): number[] {
  const masks = signals.map(bitMask);
  const kept: number[] = [];
  for (const index of multiplexersFirst(signals)) {
    const clashes = (other: number): boolean =>
      (masks[other]! & masks[index]!) !== 0n && canCoincide(signals, signals[other]!, signals[index]!);
    if (!kept.some(clashes)) kept.push(index);
  }
  return kept;
}

/** Invents the payloads of one message. */
export class MessageSimulator {
  private readonly data: Uint8Array;
  private readonly sources: ValueSource[];
  private readonly writers;
  private readonly raws: (number | bigint | undefined)[] = [];

  constructor(
    readonly message: Message,
    random: Random,
  ) {
    this.data = new Uint8Array(wireLength(message.length));
    this.sources = message.signals.map((signal, index) =>
      // A command's values are never made up unless its file says how.
      message.hasSimulationRules || message.command || signal.simulation
        ? valueSource(signal, random)
        : plausibleSource(message, index, random),
    );
    for (const [index, source] of indexSources(message)) this.follow(index, source);
    this.writers = withoutOverlaps(message.signals).map((index) => {
      const signal = message.signals[index]!;
      return { index, signal, runs: bitRuns(signal), encode: saturatingEncoder(signal) };
    });
  }

  /** From now on the signal takes its physical values from `source`. */
  follow(signal: number, source: ValueSource): void {
    this.sources[signal] = source;
  }

  /** The next call overwrites the result. */
  next(seconds: number): Uint8Array {
    this.data.fill(0);
    for (const { index, signal, runs, encode } of this.writers) {
      const raw = isSelected(signal, this.raws) ? encode(this.sources[index]!(seconds)) : undefined;
      this.raws[index] = raw;
      if (raw !== undefined) writeRaw(runs, raw, this.data);
    }
    return this.data;
  }
}
