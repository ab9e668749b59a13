import { SECOND } from '../text/time';
import { canFollow, FixFilter, FixPairing, type Fix, type Samples } from './fixes';
import { firstIndex } from './interpolate';
import { metresBetween, offsetBetween, type Offset } from './position';
import { smoothedPosition, SMOOTHING_TIME } from './smooth';

/** How far the car had driven at a time, in metres since the run began. */
export interface Mileage {
  readonly time: number;
  readonly distance: number;
}

export interface PathPoint extends Fix, Mileage {}

/** A fast receiver's path needs no more points than this. */
const MIN_INTERVAL = 0.075 * SECOND;
/** The slowest receivers give a fix each second. */
export const MAX_INTERVAL = 1.5 * SECOND;
/** Distance is added up in steps of this length, so that the noise of a standing car adds nothing. */
const STEP_METRES = 4;
const HEADING_METRES = 3;

/** The way that the car has driven, from its GPS. It only grows, so a live run and its replay give the same points. */
export class GpsPath {
  readonly points: PathPoint[] = [];
  private readonly pairing = new FixPairing();
  private readonly filter = new FixFilter();
  private nextFix = 0;
  private lastStep?: PathPoint;

  get isOutOfRange(): boolean {
    return this.points.length === 0 && this.filter.outOfRange > 0;
  }

  /** `now` is the time up to which all samples have come. It is Infinity at the end of a finished run. */
  add(latitudes: Samples, longitudes: Samples, now: number): void {
    const { filter } = this;
    this.pairing.add(latitudes, longitudes);
    const pairedUntil = this.pairing.take(now, (fix) => filter.add(fix));
    const completeUntil = now === Infinity ? now : Math.min(pairedUntil, filter.doubtsSince);
    for (; this.nextFix < filter.fixes.length; this.nextFix++) {
      const { time } = filter.fixes[this.nextFix]!;
      if (time + SMOOTHING_TIME >= completeUntil) break;
      if (time - (this.points.at(-1)?.time ?? -Infinity) >= MIN_INTERVAL)
        this.append({ time, ...smoothedPosition(filter.fixes, this.nextFix) });
    }
  }

  private append(fix: Fix): void {
    const last = this.points.at(-1);
    const step = last && canFollow(last, fix) ? this.lastStep : undefined;
    const metres = step ? metresBetween(step, fix) : 0;
    const { time, latitude, longitude } = fix;
    const point = {
      time,
      latitude,
      longitude,
      distance: Math.max(last?.distance ?? 0, (step?.distance ?? 0) + metres),
    };
    this.points.push(point);
    if (!step || metres >= STEP_METRES) this.lastStep = point;
  }
}

/** Whether the GPS was silent between a point and the one before, while the car drove on. */
export function isAfterDropout(points: readonly Mileage[], index: number): boolean {
  const before = points[index - 1];
  const after = points[index]!;
  return (
    before !== undefined && after.time - before.time > MAX_INTERVAL && after.distance - before.distance > STEP_METRES
  );
}

export function indexAtDistance(points: readonly Mileage[], distance: number): number {
  return Math.min(
    points.length - 1,
    firstIndex(points, (point) => point.distance >= distance),
  );
}

export function indexAtTime(points: readonly Mileage[], time: number): number {
  return Math.min(
    points.length - 1,
    firstIndex(points, (point) => point.time >= time),
  );
}

/** The direction of travel over the few metres before and after a point. */
export function headingAt(points: readonly PathPoint[], index: number): Offset {
  const { distance } = points[index]!;
  const before = Math.max(0, indexAtDistance(points, distance - HEADING_METRES) - 1);
  return offsetBetween(points[before]!, points[indexAtDistance(points, distance + HEADING_METRES)]!);
}
