// Finds each time that a path goes across a line, in either direction.
import { SECOND } from '../text/time';
import type { Line } from '../workspace/workspace';
import { canFollow } from './fixes';
import { median, mix } from './interpolate';
import { fitParabola } from './parabola';
import { indexAtTime, MAX_INTERVAL, type PathPoint } from './path';
import { offsetBetween, projection, type Offset, type Position } from './position';

/** The start of a lap, or its end. */
export interface Crossing {
  readonly time: number;
  /** For a car that stands on the line, `time` is when it arrives, and this is when it drives off. */
  readonly lastTime: number;
  /** The GPS or the signal was silent there. */
  readonly isEstimated: boolean;
}

export interface Visit extends Crossing {
  readonly heading: Offset;
  /** 1 or -1, by the direction. */
  readonly side: number;
  /** From the line's middle, as a share of the way to its end. */
  readonly offCentre: number;
}

/** The car comes this near to the line, and leaves again. */
const VISIT_METRES = 5;
/** A visit that takes the car less far across the line is noise. */
const MIN_ADVANCE_METRES = 3;
/** Without another lap to go by, the fixes around a dropout stand in for it, if it is no longer than this. */
const MAX_DROPOUT = 5 * SECOND;
/** Over a longer time between two fixes, the car's speed changes too much for a straight line. */
const MAX_STRAIGHT_INTERVAL = 0.3 * SECOND;
/** A GPS cannot tell on which side of the line a car stands that is this near to it. */
const ON_LINE_METRES = 1.5;
const MIN_STANDING = 3 * SECOND;
/** How far behind the line a car is staged for an acceleration run. */
const STAGING_METRES = 0.3;
const LAUNCH_METRES = 3;
const MAX_LAUNCH_TIME = 6 * SECOND;

export function centreOf([latitude1, longitude1, latitude2, longitude2]: Line): Position {
  return { latitude: (latitude1 + latitude2) / 2, longitude: (longitude1 + longitude2) / 2 };
}

/** A path, measured from a line. */
class PathByLine {
  /** Metres before or behind the line, and metres along it from its middle. */
  readonly across: Float64Array;
  readonly along: Float64Array;
  readonly halfWidth: number;

  constructor(
    readonly points: readonly PathPoint[],
    line: Line,
  ) {
    const centre = centreOf(line);
    const project = projection(centre.longitude, centre.latitude);
    const [endEast, endNorth] = project(line[3], line[2]);
    this.halfWidth = Math.hypot(endEast, endNorth);
    this.across = new Float64Array(points.length);
    this.along = new Float64Array(points.length);
    points.forEach(({ longitude, latitude }, index) => {
      const [east, north] = project(longitude, latitude);
      this.across[index] = (north * endEast - east * endNorth) / this.halfWidth;
      this.along[index] = (east * endEast + north * endNorth) / this.halfWidth;
    });
  }

  /** When the car was `metres` from the line, between a point and the one before. */
  timeAt(index: number, metres: number): number {
    const { points, across } = this;
    const from = points[index - 1]!.time;
    const to = points[index]!.time;
    const straight = mix(from, to, (metres - across[index - 1]!) / (across[index]! - across[index - 1]!));
    if (to - from <= MAX_STRAIGHT_INTERVAL) return straight;
    const first = indexAtTime(points, from - 1.1 * SECOND);
    const near = points
      .slice(first, indexAtTime(points, to + 1.1 * SECOND) + 1)
      .filter(({ time }) => time <= to + 1.1 * SECOND);
    if (near.length < 4) return straight;
    const metresAt = fitParabola(
      near.map(({ time }) => (time - straight) / SECOND),
      near.map((_, place) => across[first + place]!),
    );
    // One step of Newton's method, from the straight line's answer.
    const speed = metresAt(0.5) - metresAt(-0.5);
    const curved = straight - (SECOND * (metresAt(0) - metres)) / speed;
    return curved > from && curved < to ? curved : straight;
  }

  /** Between a point and the one before. The line counts as `extraMetres` longer at each end. */
  crossingAt(index: number, extraMetres: number): Pick<Visit, 'time' | 'offCentre' | 'isEstimated'> | undefined {
    const { points, across, along } = this;
    if (across[index - 1]! < 0 === across[index]! < 0) return undefined;
    const interval = points[index]!.time - points[index - 1]!.time;
    const aside = Math.abs(
      mix(along[index - 1]!, along[index]!, across[index - 1]! / (across[index - 1]! - across[index]!)),
    );
    if (
      aside > this.halfWidth + extraMetres ||
      interval > MAX_DROPOUT ||
      !canFollow(points[index - 1]!, points[index]!)
    )
      return undefined;
    return {
      time: Math.round(this.timeAt(index, 0)),
      offCentre: aside / this.halfWidth,
      isEstimated: interval > MAX_INTERVAL,
    };
  }

  /**
   * If the car stood on the line between two points: when it had rolled the first `STAGING_METRES`. That is worked out from two
   * later places, at which the car is fast enough to be timed.
   */
  launchTime(entry: number, exit: number, side: number): number | undefined {
    const { points, across } = this;
    const onLine = points
      .slice(entry, exit)
      .flatMap((_, place) => (Math.abs(across[entry + place]!) < ON_LINE_METRES ? entry + place : []));
    const leaves = points[onLine.at(-1) ?? -1]?.time;
    if (leaves === undefined || leaves - points[onLine[0]!]!.time < MIN_STANDING) return undefined;
    const recent = onLine.filter((index) => points[index]!.time > leaves - 2 * MIN_STANDING);
    const standsAt = median(recent.map((index) => across[index]!));
    const timeAfter = (metres: number): number => {
      for (let index = onLine.at(-1)! + 1; points[index] && points[index]!.time < leaves + MAX_LAUNCH_TIME; index++)
        if (side * (across[index]! - standsAt) >= metres) return this.timeAt(index, standsAt + side * metres);
      return NaN;
    };
    // At a steady acceleration, four times the distance takes twice the time.
    const early = timeAfter(LAUNCH_METRES);
    const launchLength = timeAfter(4 * LAUNCH_METRES) - early;
    return Math.round(
      Number.isNaN(launchLength) ? leaves : early - launchLength * (1 - Math.sqrt(STAGING_METRES / LAUNCH_METRES)),
    );
  }
}

/** In order of time. A car that stands on the line makes one visit. */
export function visitsTo(points: readonly PathPoint[], line: Line, extraMetres = 0): Visit[] {
  const path = new PathByLine(points, line);
  const { across, along, halfWidth } = path;
  const isNear = (index: number): boolean =>
    Math.abs(across[index]!) < VISIT_METRES && Math.abs(along[index]!) < halfWidth + extraMetres + VISIT_METRES;
  const startsOnLine = Math.abs(across[0]!) < ON_LINE_METRES && Math.abs(along[0]!) <= halfWidth;

  const visits: Visit[] = [];
  for (let index = 1; index < points.length; index++) {
    let first = path.crossingAt(index, extraMetres);
    if (!first && !(index === 1 && startsOnLine)) continue;
    let entry = index - 1;
    while (entry > 0 && isNear(entry)) entry--;
    let last = first;
    while (index + 1 < points.length && isNear(index)) {
      last = path.crossingAt(++index, extraMetres) ?? last;
      first ??= last;
    }
    const advance = across[index]! - across[entry]!;
    const side = Math.sign(advance);
    const lastTime = path.launchTime(entry, index, side) ?? last?.time;
    if (Math.abs(advance) < MIN_ADVANCE_METRES || lastTime === undefined) continue;
    visits.push({
      time: Math.min(first?.time ?? lastTime, lastTime),
      lastTime,
      isEstimated: first?.isEstimated ?? false,
      heading: offsetBetween(points[entry]!, points[index]!),
      side,
      offCentre: first?.offCentre ?? 0,
    });
  }
  return visits;
}
