// Finds when a path crosses a line on the track.
import { SECOND } from '../text/time';
import type { Line } from '../workspace/workspace';
import { canFollow } from './fixes';
import { median, mix } from './interpolate';
import { nearestOnPath } from './match';
import { indexAtTime, isAfterDropout, MAX_INTERVAL, type PathPoint } from './path';
import { alignment, offsetBetween, projection, type Offset, type Position } from './position';

/** The start of a lap, or its end. */
export interface Crossing {
  readonly time: number;
  /** A car that stands on the line crosses it many times. `time` is the first of those, and this the last. */
  readonly lastTime: number;
  /** The GPS had no fix there. */
  readonly isEstimated: boolean;
}

/** The car comes this near to the line, and leaves again. */
const VISIT_METRES = 5;
/** A visit that takes the car less far across the line is noise. */
const MIN_ADVANCE_METRES = 3;
/** A car that heads over 50° from the usual direction is on another part of the track. */
const MIN_ALIGNMENT = 0.64;
/** Without another lap to go by, a straight line stands in for a dropout that is no longer than this. */
const MAX_STRAIGHT_DROPOUT = 5 * SECOND;
const MAX_PACE_RATIO = 1.6;
/** A crossing in a dropout is estimated from so many others. */
const MAX_EXAMPLES = 7;

interface Visit extends Crossing {
  readonly heading: Offset;
  readonly side: number;
  /** 1 for a crossing in the middle of the line, and less towards its ends. */
  readonly weight: number;
}

export function centreOf([latitude1, longitude1, latitude2, longitude2]: Line): Position {
  return { latitude: (latitude1 + latitude2) / 2, longitude: (longitude1 + longitude2) / 2 };
}

function visitsTo(points: readonly PathPoint[], line: Line): Visit[] {
  const centre = centreOf(line);
  const project = projection(centre.longitude, centre.latitude);
  const [endEast, endNorth] = project(line[3], line[2]);
  const halfWidth = Math.hypot(endEast, endNorth);
  const across = new Float64Array(points.length);
  const along = new Float64Array(points.length);
  points.forEach(({ longitude, latitude }, index) => {
    const [east, north] = project(longitude, latitude);
    across[index] = (north * endEast - east * endNorth) / halfWidth;
    along[index] = (east * endEast + north * endNorth) / halfWidth;
  });
  const isNear = (index: number): boolean =>
    Math.abs(across[index]!) < VISIT_METRES && Math.abs(along[index]!) < halfWidth + VISIT_METRES;

  /** Between a point and the one before. */
  function crossingAt(index: number): { time: number; offCentre: number; isEstimated: boolean } | undefined {
    if (across[index - 1]! < 0 === across[index]! < 0) return undefined;
    const before = points[index - 1]!;
    const after = points[index]!;
    const fraction = across[index - 1]! / (across[index - 1]! - across[index]!);
    const offCentre = Math.abs(mix(along[index - 1]!, along[index]!, fraction)) / halfWidth;
    if (offCentre > 1 || after.time - before.time > MAX_STRAIGHT_DROPOUT || !canFollow(before, after)) return undefined;
    const isEstimated = after.time - before.time > MAX_INTERVAL;
    return { time: Math.round(mix(before.time, after.time, fraction)), offCentre, isEstimated };
  }

  const visits: Visit[] = [];
  for (let index = 1; index < points.length; index++) {
    const first = crossingAt(index);
    if (!first) continue;
    let entry = index - 1;
    while (entry > 0 && isNear(entry)) entry--;
    let last = first;
    while (index + 1 < points.length && isNear(index)) last = crossingAt(++index) ?? last;
    const advance = across[index]! - across[entry]!;
    if (Math.abs(advance) < MIN_ADVANCE_METRES) continue;
    visits.push({
      time: first.time,
      lastTime: last.time,
      isEstimated: first.isEstimated,
      heading: offsetBetween(points[entry]!, points[index]!),
      side: Math.sign(advance),
      weight: 1 - 0.8 * first.offCentre,
    });
  }
  return visits;
}

/** A line has no direction of its own. It takes the one in which the car most often goes through its middle. */
function inDrivingDirection(visits: readonly Visit[]): Visit[] {
  const balance = visits.reduce((sum, { side, weight }) => sum + side * weight, 0);
  const forward = visits.filter(({ side }) => side === (balance < 0 ? -1 : 1));
  const sums: Offset = [0, 0];
  const usualWeight = median(forward.map(({ weight }) => weight));
  for (const { heading, weight } of forward) {
    const scale = weight >= usualWeight ? 1 / Math.hypot(...heading) : 0;
    sums[0] += scale * heading[0];
    sums[1] += scale * heading[1];
  }
  return forward.filter(({ heading }) => alignment(heading, sums) >= MIN_ALIGNMENT);
}

/** When the car crossed during the dropout before a point, if it drove as it did on its way to and from the `known` crossing. */
function crossingInDropout(
  points: readonly PathPoint[],
  index: number,
  known: Crossing,
  lapTime: number,
): number | undefined {
  const before = points[index - 1]!;
  const after = points[index]!;
  const length = after.time - before.time;
  // More than a lap would pass each place twice.
  const reach = Math.min(MAX_PACE_RATIO * length, 0.9 * lapTime);
  const middle = indexAtTime(points, known.time);
  const first = Math.max(0, indexAtTime(points, known.time - reach) - 1);
  const last = indexAtTime(points, known.time + reach);
  const headingBefore = offsetBetween(points[Math.max(0, index - 4)]!, before);
  const headingAfter = offsetBetween(after, points[Math.min(points.length - 1, index + 3)]!);
  const from = nearestOnPath(points, first, middle, before, headingBefore)?.time;
  const to = nearestOnPath(points, Math.max(0, middle - 1), last, after, headingAfter)?.time;
  if (from === undefined || to === undefined || from >= known.time || to <= known.time) return undefined;
  const pace = length / (to - from);
  if (pace > MAX_PACE_RATIO || pace < 1 / MAX_PACE_RATIO) return undefined;
  return Math.round(before.time + pace * (known.time - from));
}

/** In order of time. */
export function crossingsOf(points: readonly PathPoint[], line: Line): Crossing[] {
  let crossings: Crossing[] = inDrivingDirection(visitsTo(points, line));
  const clean = crossings.filter(({ isEstimated, time, lastTime }) => !isEstimated && time === lastTime);
  const lapTime = median(clean.slice(1).map(({ time }, lap) => time - clean[lap]!.time)) || Infinity;
  for (let index = 1; index < points.length; index++) {
    if (!isAfterDropout(points, index)) continue;
    const from = points[index - 1]!.time;
    const to = points[index]!.time;
    const estimates = clean
      .slice(0, MAX_EXAMPLES)
      .flatMap((known) => crossingInDropout(points, index, known, lapTime) ?? []);
    // A fix beside the line may already have given this crossing.
    const isFound = clean.some(({ time }) => time > from - MAX_INTERVAL && time < to + MAX_INTERVAL);
    if (estimates.length === 0 || isFound) continue;
    const time = Math.round(estimates.reduce((sum, estimate) => sum + estimate) / estimates.length);
    crossings = crossings.filter((other) => other.time < from || other.time > to);
    crossings.push({ time, lastTime: time, isEstimated: true });
  }
  return crossings.sort((a, b) => a.time - b.time);
}
