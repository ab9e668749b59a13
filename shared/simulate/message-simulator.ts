import { wireLength } from '../can/frame';
import type { Message, Signal } from '../catalog/model';
import { bitRuns, writeRaw } from '../codec/bit-runs';
import { isSelected, multiplexersFirst } from '../codec/multiplexing';
import { FLOAT32_MAX, floatBits, ratioOf, rawRange, roundHalfAway, toRaw } from '../codec/scaling';
import { valueSource, type Random, type ValueSource } from './value-source';

/** Unlike a command, an invented value that is too wide saturates. */
function saturatingEncoder(signal: Signal): (physical: number) => number | bigint {
  const ratio = ratioOf(signal);
  if (signal.type === 'float') {
    const most = signal.length === 32 ? FLOAT32_MAX : Number.MAX_VALUE;
    return (physical) => floatBits(Math.max(-most, Math.min(most, toRaw(ratio, physical))), signal.length);
  }
  const [lowest, highest] = rawRange(signal);
  const [floor, ceiling] = [Number(lowest), Number(highest)];
  return (physical) => {
    const raw = roundHalfAway(toRaw(ratio, physical));
    return raw <= floor ? lowest : raw >= ceiling ? highest : raw;
  };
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
    this.sources = message.signals.map((signal) => valueSource(signal, random));
    this.writers = multiplexersFirst(message.signals).map((index) => {
      const signal = message.signals[index]!;
      return { index, signal, runs: bitRuns(signal), encode: saturatingEncoder(signal) };
    });
  }

  /** From now on the signal keeps this physical value. */
  hold(signal: number, value: number): void {
    this.sources[signal] = () => value;
  }

  /** The next call overwrites the result. */
  next(): Uint8Array {
    this.data.fill(0);
    for (const { index, signal, runs, encode } of this.writers) {
      const raw = isSelected(signal, this.raws) ? encode(this.sources[index]!()) : undefined;
      this.raws[index] = raw;
      if (raw !== undefined) writeRaw(runs, raw, this.data);
    }
    return this.data;
  }
}
