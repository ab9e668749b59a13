// Laps and distance for a car without a GPS.
import { SECOND } from '../text/time';
import type { Crossing } from './crossings';
import type { Samples } from './fixes';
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

export function crossingsAt(times: readonly number[]): Crossing[] {
  const crossings: Crossing[] = [];
  for (const time of times.toSorted((a, b) => a - b))
    if (time - (crossings.at(-1)?.time ?? -Infinity) >= MIN_LAP_TIME)
      crossings.push({ time, lastTime: time, isEstimated: false });
  return crossings;
}

/** The changes of a beacon or a lap counter. */
export class LapSignal {
  private readonly changes: { time: number; from: number; to: number }[] = [];
  private last?: number;
  private lowest = Infinity;
  private highest = -Infinity;

  add({ time, value }: Samples): void {
    value.forEach((to, index) => {
      if (!Number.isFinite(to) || to === this.last) return;
      if (this.last !== undefined) this.changes.push({ time: time[index]!, from: this.last, to });
      this.last = to;
      this.lowest = Math.min(this.lowest, to);
      this.highest = Math.max(this.highest, to);
    });
  }

  /** A counter starts a lap when it counts up or wraps around. A beacon does when it rises through the middle of its range. */
  get crossings(): Crossing[] {
    const { changes } = this;
    const steps = changes.filter(({ from, to }) => to === from + 1).length;
    const isCounter = this.highest - this.lowest > 1 && steps > 0.6 * changes.length;
    const middle = (this.lowest + this.highest) / 2;
    const wraps = (from: number, to: number): boolean => to === 0 && from >= 3 && Number.isInteger(Math.log2(from + 1));
    const starts = changes.filter(({ from, to }) =>
      isCounter ? to > from || wraps(from, to) : from < middle && to >= middle,
    );
    return crossingsAt(starts.map(({ time }) => time));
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
