import type { Trace } from '../api/results';
import { isOverdue, nextPeriod } from './cadence';
import { Field, SUMMARY_SIZE } from './summary';

interface Sample {
  time: number;
  value: number;
}

interface Column {
  first: Sample;
  lowest: Sample;
  highest: Sample;
  last: Sample;
  breaksBefore: boolean;
}

const RISING = [Field.Lowest, Field.Highest, Field.Last];
const FALLING = [Field.Highest, Field.Lowest, Field.Last];

/** Thins samples to four for each column of a plot, so that spikes survive. */
export class TraceBuilder {
  private readonly columns: (Column | undefined)[] = [];
  /** The time of one column. */
  readonly width: number;
  private readonly firstColumn: number;
  private lastTime = NaN;
  private period = 0;
  private interrupted = false;

  constructor(
    from: number,
    to: number,
    private readonly columnCount: number,
  ) {
    this.width = Math.max(1, (to - from) / columnCount);
    // Columns lie at multiples of their width, so that a scrolling plot does not shimmer.
    this.firstColumn = Math.floor(from / this.width);
  }

  /** In order of arrival. Samples outside the range teach it the series' period, and the nearest are kept. */
  add(time: number, value: number): void {
    const interval = time - this.lastTime;
    const breaksBefore = this.interrupted || isOverdue(this.period, interval);
    if (interval > 0) this.period = nextPeriod(this.period, interval);
    this.lastTime = time;
    this.interrupted = !Number.isFinite(value);
    if (!this.interrupted) this.place(time, value, breaksBefore);
  }

  /** In place of their samples. A gap within one is not seen. */
  addSummaries(summaries: Float64Array): void {
    for (let at = 0; at < summaries.length; at += SUMMARY_SIZE) {
      if (summaries[at + Field.Count] === 0) continue;
      this.add(summaries[at + Field.FirstTime]!, summaries[at + Field.First]!);
      const isRising = summaries[at + Field.LowestTime]! < summaries[at + Field.HighestTime]!;
      for (const field of isRising ? RISING : FALLING)
        this.place(summaries[at + field + 1]!, summaries[at + field]!, false);
      this.period = nextPeriod(this.period, summaries[at + Field.LongestGap]!);
      this.lastTime = summaries[at + Field.LastTime]!;
    }
  }

  private place(time: number, value: number, breaksBefore: boolean): void {
    const beyond = this.columnCount + 2;
    const place = Math.max(0, Math.min(beyond, Math.floor(time / this.width) - this.firstColumn + 1));
    const column = this.columns[place];
    if (!column || (place === 0 && time >= column.last.time) || (place === beyond && time <= column.first.time)) {
      const sample = { time, value };
      this.columns[place] = { first: sample, lowest: sample, highest: sample, last: { time, value }, breaksBefore };
    } else if (place > 0 && place < beyond) {
      if (time < column.first.time) column.first = { time, value };
      if (value < column.lowest.value) column.lowest = { time, value };
      if (value > column.highest.value) column.highest = { time, value };
      if (time >= column.last.time) {
        column.last.time = time;
        column.last.value = value;
      }
    }
  }

  finish(): Trace {
    const points: Sample[] = [];
    for (const column of this.columns) {
      if (!column) continue;
      const { first, lowest, highest, last, breaksBefore } = column;
      if (breaksBefore && points.length > 0) points.push({ time: first.time, value: NaN });
      for (const sample of [first, ...(lowest.time <= highest.time ? [lowest, highest] : [highest, lowest]), last]) {
        const previous = points.at(-1);
        if (previous?.time !== sample.time || previous.value !== sample.value) points.push(sample);
      }
    }
    return {
      time: Float64Array.from(points, (point) => point.time),
      value: Float64Array.from(points, (point) => point.value),
    };
  }
}
