import { lengthAt, type FrameBatch } from '../can/batch';
import { MAX_FD_LENGTH, type Frame } from '../can/frame';
import { isOverdue, nextPeriod } from './cadence';

const RATE_WINDOW = 1e6;
const CHANGE_GLOW = 500_000;

/** The latest frame of one stream, and its statistics. */
export class Traffic {
  count = 0;
  time = 0;
  private id = 0;
  private flags = 0;
  private length = 0;
  private data = new Uint8Array(MAX_FD_LENGTH);
  private changedAt: number[] = [];
  private period = 0;
  private rate: number | null = null;
  private windowStart = NaN;
  private windowCount = 0;

  observe(batch: FrameBatch, index: number): void {
    const time = batch.time[index]!;
    const length = lengthAt(batch, index);
    const isFirst = Number.isNaN(this.windowStart);
    for (let byte = 0, at = batch.offset[index]!; byte < length; byte++, at++) {
      if (!isFirst && (byte >= this.length || this.data[byte] !== batch.data[at])) this.changedAt[byte] = time;
      this.data[byte] = batch.data[at]!;
    }
    if (!isFirst) this.period = nextPeriod(this.period, time - this.time);
    this.count++;
    this.time = time;
    this.id = batch.id[index]!;
    this.flags = batch.flags[index]!;
    this.length = length;

    const elapsed = time - this.windowStart;
    if (elapsed >= 0 && elapsed < RATE_WINDOW) return;
    if (elapsed > 0) this.rate = ((this.count - this.windowCount) * 1e6) / elapsed;
    this.windowStart = time;
    this.windowCount = this.count;
  }

  get frame(): Frame {
    return { id: this.id, flags: this.flags, data: this.data.slice(0, this.length) };
  }

  describe(now: number): { count: number; perSecond: number | null; stale: boolean; changed: boolean[] } {
    const stale = isOverdue(this.period, now - this.time);
    const changed = Array.from({ length: this.length }, (_, byte) => now - (this.changedAt[byte] ?? NaN) < CHANGE_GLOW);
    return { count: this.count, perSecond: stale ? null : this.rate, stale, changed };
  }

  clone(): Traffic {
    return Object.assign(new Traffic(), this, { data: this.data.slice(), changedAt: [...this.changedAt] });
  }
}
