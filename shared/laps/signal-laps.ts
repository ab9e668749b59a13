// Laps and distance for a car without a GPS.
import { beat, firstBeat, isOverdue, type Cadence } from '../series/cadence';
import { SECOND } from '../text/time';
import type { Samples } from './fixes';
import type { Crossing } from './line-visits';
import type { Mileage } from './path';

/** A beacon's receiver may flicker as the car passes. */
const MIN_LAP_TIME = 3 * SECOND;
const MILEAGE_INTERVAL = 0.1 * SECOND;
const MAX_SPEED_INTERVAL = 2 * SECOND;

const METRES_A_SECOND: [unit: RegExp, factor: number][] = [
  [/^(?:km\/?hr?|kph|kmph)\b/i, 1 / 3.6],
  [/^mph\b/i, 0.44704],
  [/^m\/s$/i, 1],
];

export function speedFactorOf(unit: string): number | undefined {
  return METRES_A_SECOND.find(([pattern]) => pattern.test(unit.trim()))?.[1];
}

export function crossingsAt(starts: readonly { time: number; isEstimated?: boolean }[]): Crossing[] {
  const crossings: Crossing[] = [];
  for (const { time, isEstimated = false } of starts.toSorted((a, b) => a.time - b.time))
    if (time - (crossings.at(-1)?.time ?? -Infinity) >= MIN_LAP_TIME)
      crossings.push({ time, lastTime: time, isEstimated });
  return crossings;
}

interface Change {
  readonly time: number;
  readonly from: number;
  readonly to: number;
  /** The signal was silent before it. */
  readonly isEstimated: boolean;
}

/** Leaves out each change that is taken back at once. */
function lastingChanges(changes: readonly Change[]): Change[] {
  const lasting: Change[] = [];
  for (const change of changes) {
    const last = lasting.at(-1);
    if (last?.from === change.to && change.time - last.time < MIN_LAP_TIME) lasting.pop();
    else lasting.push(change);
  }
  return lasting;
}

const wrapsAround = ({ from, to }: Change): boolean => to === 0 && from >= 3 && Number.isInteger(Math.log2(from + 1));

/** The changes of a beacon or a lap counter. */
export class LapSignal {
  private readonly changes: Change[] = [];
  private last?: Cadence & { value: number };
  private lowest = Infinity;
  private highest = -Infinity;

  add(samples: Samples): void {
    samples.value.forEach((value, index) => {
      if (!Number.isFinite(value)) return;
      const time = samples.time[index]!;
      const last = (this.last ??= firstBeat(time, { value }));
      const isEstimated = last.period > 0 && isOverdue(last.period, time - last.time);
      if (value !== last.value) this.changes.push({ time, from: last.value, to: value, isEstimated });
      beat(last, time);
      last.value = value;
      this.lowest = Math.min(this.lowest, value);
      this.highest = Math.max(this.highest, value);
    });
  }

  /** A counter starts a lap when it counts up or wraps around. A beacon does when it rises through the middle of its range. */
  get crossings(): Crossing[] {
    const lasting = lastingChanges(this.changes);
    const steps = lasting.filter(({ from, to }) => to === from + 1).length;
    const isCounter = this.highest - this.lowest > 1 && steps > 0.6 * lasting.length;
    if (isCounter) return crossingsAt(lasting.filter((change) => change.to > change.from || wrapsAround(change)));
    const middle = (this.lowest + this.highest) / 2;
    return crossingsAt(this.changes.filter(({ from, to }) => from < middle && to >= middle));
  }
}

/** Adds up a speed signal. */
export class Odometer {
  readonly points: Mileage[] = [];
  private last?: Mileage & { speed: number };

  /** `factor` turns the signal into metres a second. */
  constructor(private readonly factor: number) {}

  add({ time: times, value }: Samples): void {
    times.forEach((time, index) => {
      const { last } = this;
      const speed = Math.abs(value[index]! * this.factor);
      if (!Number.isFinite(speed) || (last && time <= last.time)) return;
      const follows = last && time - last.time <= MAX_SPEED_INTERVAL;
      const metres = follows ? ((last.speed + speed) / 2) * ((time - last.time) / SECOND) : 0;
      this.last = { time, speed, distance: (last?.distance ?? 0) + metres };
      if (time - (this.points.at(-1)?.time ?? -Infinity) >= MILEAGE_INTERVAL)
        this.points.push({ time, distance: this.last.distance });
    });
  }
}
