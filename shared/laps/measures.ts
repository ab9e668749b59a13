// The columns of the lap table.
import { beat, firstBeat, isOverdue, longestSilence, type Cadence } from '../series/cadence';
import { SECOND } from '../text/time';
import type { LapColumn } from '../workspace/workspace';
import { mix } from './interpolate';

export const MEASURE_TITLES: Record<LapColumn['measure'], string> = {
  min: 'Minimum',
  max: 'Maximum',
  mean: 'Mean',
  change: 'Change',
  integral: 'Integral',
  energy: 'Energy',
};

/** Takes the samples in and around a lap, in order of time, and sums up those of the lap. */
export class LapTally {
  count = 0;
  min = Infinity;
  max = -Infinity;
  sum = 0;
  /** In the series' unit times seconds. It leaves out gaps. */
  integral = 0;
  /** The values that the series has at the lap's start and end. */
  first = NaN;
  last = NaN;
  private covered = 0;
  private previous?: Cadence & { value: number };

  constructor(
    private readonly start: number,
    private readonly end: number,
  ) {}

  /** Whether the series was silent, or had no value, for a part of the lap. */
  get hasGap(): boolean {
    return this.end - this.start - this.covered > longestSilence(this.previous?.period ?? 0);
  }

  add(time: number, value: number): void {
    const { start, end, previous } = this;
    if (previous && time < previous.time) return;
    if (previous && Number.isFinite(previous.value + value) && !isOverdue(previous.period, time - previous.time))
      this.addStretch(previous, time, value);
    if (time >= start && time <= end && Number.isFinite(value)) {
      if (Number.isNaN(this.first)) this.first = value;
      this.last = value;
      this.count++;
      this.sum += value;
      this.min = Math.min(this.min, value);
      this.max = Math.max(this.max, value);
    }
    if (!previous) return void (this.previous = firstBeat(time, { value }));
    beat(previous, time);
    previous.value = value;
  }

  /** The part of the time since the previous sample that lies in the lap. */
  private addStretch(previous: { time: number; value: number }, time: number, value: number): void {
    const from = Math.max(previous.time, this.start);
    const to = Math.min(time, this.end);
    if (to <= from) return;
    if (Number.isNaN(this.first)) this.first = previous.value;
    const middle = ((from + to) / 2 - previous.time) / (time - previous.time);
    this.integral += (mix(previous.value, value, middle) * (to - from)) / SECOND;
    this.covered += to - from;
  }
}
