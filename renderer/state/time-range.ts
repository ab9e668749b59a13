import { SECOND } from '../../shared/text/time';
import { clamp } from '../numbers';

/** In microseconds on the timeline. */
export interface TimeRange {
  readonly from: number;
  readonly to: number;
}

const SHORTEST_SPAN = 1000;
const LONGEST_SPAN = 7 * 86_400 * SECOND;

export function timeAt({ from, to }: TimeRange, fraction: number): number {
  return from + (to - from) * fraction;
}

export function fractionAt({ from, to }: TimeRange, time: number): number {
  return to > from ? (time - from) / (to - from) : 0;
}

/** The time at `fraction` of the range stays where it is. */
export function zoomed(range: TimeRange, factor: number, fraction: number): TimeRange {
  const span = clamp((range.to - range.from) * factor, SHORTEST_SPAN, LONGEST_SPAN);
  const from = timeAt(range, fraction) - span * fraction;
  return { from, to: from + span };
}

/** Moves the range by a fraction of its span. */
export function panned(range: TimeRange, fraction: number): TimeRange {
  return { from: timeAt(range, fraction), to: timeAt(range, 1 + fraction) };
}

/** Moves the range no further than it takes to hold `time`. */
export function including(range: TimeRange, time: number): TimeRange {
  const shift = time - clamp(time, range.from, range.to);
  return shift === 0 ? range : { from: range.from + shift, to: range.to + shift };
}

/** Keeps the span. One longer than the bounds starts where they do. */
export function within({ from, to }: TimeRange, bounds: TimeRange): TimeRange {
  const start = clamp(from, bounds.from, bounds.to - (to - from));
  return { from: start, to: start + to - from };
}

/** Goes round from the range's end to its start. A time that is far outside starts there afresh. */
export function wrapped({ from, to }: TimeRange, time: number): number {
  const over = time - to;
  return time < from || over >= to - from ? from : over > 0 ? from + over : time;
}

/** The times in a range that are multiples of `step` once `epoch` is added, so that their labels are exact. */
export function ticksIn({ from, to }: TimeRange, step: number, epoch: number): number[] {
  const phase = epoch % step;
  const first = Math.ceil((from + phase) / step) * step - phase;
  return Array.from({ length: Math.max(0, Math.floor((to - first) / step) + 1) }, (_, tick) => first + tick * step);
}
