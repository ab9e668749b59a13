import type { Message } from '../catalog/model';

// One rule says when a value is stale and where a plot's line breaks. Times are in microseconds.

const OVERDUE_PERIODS = 2.5;
// Serial adapters and the window's own pace make shorter delays meaningless.
const SHORTEST_PERIOD = 100_000;
const ASSUMED_PERIOD = 1e6;
const FORGETTING = 0.05;
const MOST_GROWTH = 4;

/** Follows the longest recent interval, so bursts and irregular senders raise no alarm. 0 means not yet known. */
export function nextPeriod(period: number, interval: number): number {
  if (interval <= 0) return period;
  if (period === 0) return interval;
  if (interval < period) return Math.max(interval, period - FORGETTING * interval);
  return Math.min(interval, MOST_GROWTH * Math.max(period, SHORTEST_PERIOD));
}

/** 0 if it has none. A period that is only simulated says that the message repeats, but not how often. */
export function declaredPeriod({ periodMs, hasSimulationRules }: Message): number {
  return periodMs && !hasSimulationRules ? 1000 * periodMs : 0;
}

export function longestSilence(period: number, declared = 0): number {
  return OVERDUE_PERIODS * Math.max(period || ASSUMED_PERIOD, declared, SHORTEST_PERIOD);
}

export function isOverdue(period: number, silence: number, declared = 0): boolean {
  return silence > longestSilence(period, declared);
}
