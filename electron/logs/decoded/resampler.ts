import { beat, firstBeat, isOverdue, type Cadence } from '../../../shared/series/cadence';
import type { Sample, Series } from './samples';

/** No value is held for longer. */
export const LONGEST_HOLD = 60e6;
/** Buses of one log may be this far out of step. A larger step back is a new start. */
const LONGEST_JITTER = 1e6;

/** In microseconds. Rows lie at the multiples of `step` from `from` on. */
export interface Grid {
  readonly step: number;
  readonly from: number;
}

export interface Row {
  readonly time: number;
  /** By the number of the series. NaN where it has no value. */
  readonly values: readonly Sample['value'][];
}

interface Held extends Cadence {
  value: Sample['value'];
}

/** Gives each series its last value at each step, until the window would call that stale. Nothing is interpolated. */
export class Resampler {
  readonly series: Series[] = [];
  private readonly held: Held[] = [];
  /** Of the next row, and of the latest sample. */
  private next = NaN;
  private latest = NaN;

  constructor(private readonly grid: Grid) {}

  /** Rows in which nothing has a value are left out. */
  async *rows(batches: AsyncIterable<readonly Sample[]>): AsyncGenerator<Row> {
    for await (const samples of batches) {
      for (const sample of samples) {
        const { time } = sample;
        if (!(time >= this.latest - LONGEST_JITTER)) {
          yield* this.rowsBefore(this.latest + 1);
          this.startAnew(time);
        } else if (time > this.next) yield* this.rowsBefore(time);
        this.take(sample);
      }
    }
    yield* this.rowsBefore(this.latest + 1);
  }

  private firstStepFrom(time: number): number {
    return Math.ceil(Math.max(time, this.grid.from) / this.grid.step) * this.grid.step;
  }

  private startAnew(time: number): void {
    for (const held of this.held) held.time = -Infinity;
    [this.next, this.latest] = [this.firstStepFrom(time), time];
  }

  private take({ time, series, value }: Sample): void {
    this.series[series.number] = series;
    const held = (this.held[series.number] ??= firstBeat(time, { value }));
    if (held.time > -Infinity) beat(held, time);
    else held.time = held.steadySince = time;
    held.value = value;
    this.latest = Math.max(this.latest, time);
  }

  private *rowsBefore(end: number): Generator<Row> {
    const isFresh = ({ time, period }: Held): boolean =>
      this.next - time <= LONGEST_HOLD && !isOverdue(period, this.next - time);
    for (; this.next < end && this.held.some(isFresh); this.next += this.grid.step) {
      yield { time: this.next, values: this.held.map((held) => (isFresh(held) ? held.value : NaN)) };
    }
    if (this.next < end) this.next = this.firstStepFrom(end);
  }
}
