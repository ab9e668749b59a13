import { SECOND } from '../text/time';
import { metresBetween, type Position } from './position';

/** One position that a GPS receiver reported. */
export interface Fix extends Position {
  readonly time: number;
}

export interface Samples {
  readonly time: readonly number[];
  readonly value: readonly number[];
}

/** In metres a second. A faster step is a fault of the receiver. */
const MAX_SPEED = 120;
const MAX_NOISE_METRES = 15;
/** After so many fixes that agree with each other, the car really is in the new place. */
const FIXES_TO_TRUST = 5;
/** Latitude and longitude may be in two messages, which are sent together. */
const MAX_SKEW = 0.5 * SECOND;
/** A position that stays the same for longer, and then moves on by less than `MAX_START_METRES`, is of a standing car. */
const MIN_STANDING = 1.2 * SECOND;
const MAX_START_METRES = 3;

/** A receiver without a fix sends zeros. */
function isOnEarth({ latitude, longitude }: Position): boolean {
  return latitude !== 0 && longitude !== 0 && Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180;
}

export function canFollow(before: Fix, fix: Fix): boolean {
  return metresBetween(before, fix) <= MAX_NOISE_METRES + (MAX_SPEED * (fix.time - before.time)) / SECOND;
}

/** Pairs each longitude with the latitude that is nearest in time. It takes the samples in parts, as they come. */
export class FixPairing {
  private latitudes: { time: number; value: number }[] = [];
  private longitudes: { time: number; value: number }[] = [];

  add(latitudes: Samples, longitudes: Samples): void {
    latitudes.time.forEach((time, index) => this.latitudes.push({ time, value: latitudes.value[index]! }));
    longitudes.time.forEach((time, index) => this.longitudes.push({ time, value: longitudes.value[index]! }));
  }

  /** All samples up to `now` have been added. Returns the time up to which all fixes have been given. */
  take(now: number, give: (fix: Fix) => void): number {
    const { latitudes, longitudes } = this;
    let nearest = 0;
    let taken = 0;
    for (const { time, value } of longitudes) {
      const skewOf = (index: number): number => Math.abs((latitudes[index]?.time ?? Infinity) - time);
      while (
        nearest + 1 < latitudes.length &&
        (latitudes[nearest + 1]!.time <= time || skewOf(nearest + 1) < skewOf(nearest))
      )
        nearest++;
      const mayGetNearer = nearest + 1 >= latitudes.length && time + Math.min(skewOf(nearest), MAX_SKEW) > now;
      if (mayGetNearer) break;
      if (skewOf(nearest) <= MAX_SKEW) give({ time, latitude: latitudes[nearest]!.value, longitude: value });
      taken++;
    }
    this.latitudes = latitudes.slice(nearest);
    this.longitudes = longitudes.slice(taken);
    return this.longitudes[0]?.time ?? now;
  }
}

/** Leaves out what is no position of the car: zeros, sudden jumps, and a fix that the bus only repeats. */
export class FixFilter {
  readonly fixes: Fix[] = [];
  /** How many were left out because they are no degrees. */
  outOfRange = 0;
  /** Fixes that agree with each other, but not with those before. */
  private doubted: Fix[] = [];
  private previous?: Fix;
  private lastRepeat?: Fix;

  /** The time of the first fix that may still be accepted. */
  get doubtsSince(): number {
    return this.doubted[0]?.time ?? Infinity;
  }

  add(fix: Fix): void {
    if (Math.abs(fix.latitude) > 90 || Math.abs(fix.longitude) > 180) this.outOfRange++;
    const { previous, lastRepeat } = this;
    if (!isOnEarth(fix) || (previous && fix.time <= previous.time)) return;
    if (previous?.latitude === fix.latitude && previous.longitude === fix.longitude) {
      this.lastRepeat = fix;
      return;
    }
    const hasStood = previous && lastRepeat && lastRepeat.time - previous.time > MIN_STANDING;
    if (hasStood && metresBetween(previous, fix) < MAX_START_METRES) this.judge(lastRepeat);
    this.judge(fix);
    this.previous = fix;
    this.lastRepeat = undefined;
  }

  private judge(fix: Fix): void {
    const last = this.fixes.at(-1);
    const lastDoubted = this.doubted.at(-1);
    // The longer ago the last good fix is, the further a wrong one could be from it.
    const isNearerToDoubted = last && lastDoubted && metresBetween(lastDoubted, fix) < metresBetween(last, fix) / 4;
    if (last && canFollow(last, fix) && !isNearerToDoubted) {
      this.fixes.push(fix);
      this.doubted = [];
      return;
    }
    if (lastDoubted && !canFollow(lastDoubted, fix)) this.doubted = [];
    this.doubted.push(fix);
    if (this.doubted.length >= FIXES_TO_TRUST) this.fixes.push(...this.doubted.splice(0));
  }
}
