import { longestSilence, nextPeriod } from '../series/cadence';

/** How a message has come so far. Times are microseconds. */
export interface Arrivals {
  readonly time: number;
  readonly period: number;
  /** It has not been late since. */
  readonly steadySince: number;
  /** Unless it comes again by then. */
  readonly missingAt: number;
}

/** A silence shorter than the steady time before it is a dropout. Taking it for the period would hide the next one. */
export function arrive(last: Arrivals | undefined, time: number, declared: number): Arrivals {
  if (!last) return { time, period: 0, steadySince: time, missingAt: time + longestSilence(0, declared) };
  const [interval, isLate] = [time - last.time, time > last.missingAt];
  const isDropout = isLate && interval <= last.time - last.steadySince;
  const period = isDropout ? last.period : nextPeriod(last.period, interval);
  const steadySince = isLate ? time : last.steadySince;
  return { time, period, steadySince, missingAt: time + longestSilence(period, declared) };
}
