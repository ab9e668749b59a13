// Decides which visits to a line start a lap, and adds those that the GPS has missed.
import type { Line } from '../workspace/workspace';
import { interpolate, median } from './interpolate';
import { visitsTo, type Crossing, type Visit } from './line-visits';
import { nearestOnPath } from './match';
import { indexAtTime, isAfterDropout, MAX_INTERVAL, type PathPoint } from './path';
import { alignment, offsetBetween, type Offset } from './position';

/** A car that heads over 50° from the usual direction is on another part of the track. */
const MIN_ALIGNMENT = 0.64;
const MAX_PACE_RATIO = 1.6;
/** A crossing in a dropout is estimated from so many others. */
const MAX_EXAMPLES = 7;
/** A car may pass this far beside the line's end, if that is within a small share of a whole lap after the last crossing. */
const MAX_MISS_METRES = 15;
const MISS_TOLERANCE = 0.08;

/** The length of a normal lap. Of two laps, one may be short, or two laps joined. */
export function usualLength(lengths: readonly number[]): number {
  const upper = median(lengths);
  const lower = -median(lengths.map((length) => -length));
  return upper > 1.8 * lower && upper < 3.2 * lower ? lower : upper;
}

/** A line has no direction of its own. It takes the one in which the car most often goes through its middle. */
function drivingDirection(visits: readonly Visit[]): (visit: Visit) => boolean {
  const balance = visits.reduce((sum, { side, offCentre }) => sum + side * (1 - 0.8 * offCentre), 0);
  const forwardSide = balance < 0 ? -1 : 1;
  const forward = visits.filter(({ side }) => side === forwardSide);
  const usualOffCentre = -median(forward.map(({ offCentre }) => -offCentre));
  const usualHeading: Offset = [0, 0];
  for (const { heading } of forward.filter(({ offCentre }) => offCentre <= usualOffCentre)) {
    usualHeading[0] += heading[0] / Math.hypot(...heading);
    usualHeading[1] += heading[1] / Math.hypot(...heading);
  }
  return ({ side, heading }) => side === forwardSide && alignment(heading, usualHeading) >= MIN_ALIGNMENT;
}

/** Adds the passes just beside the line, without which two laps would be joined. */
function withNearMisses(points: readonly PathPoint[], line: Line): Visit[] {
  const visits = visitsTo(points, line);
  const isForward = drivingDirection(visits);
  const crossings = visits.filter(isForward);
  const metresAt = ({ time }: Crossing): number => interpolate(points, 'time', time, 'distance');
  const lengths = crossings.slice(1).map((crossing, lap) => metresAt(crossing) - metresAt(crossings[lap]!));
  const usual = usualLength(lengths);
  if (!lengths.some((length) => length > 1.8 * usual)) return crossings;
  for (const visit of visitsTo(points, line, MAX_MISS_METRES).filter(isForward)) {
    const next = crossings.findIndex(({ time }) => time >= visit.time);
    if (next < 1) continue;
    const lapsBefore = (metresAt(visit) - metresAt(crossings[next - 1]!)) / usual;
    const lapsAfter = (metresAt(crossings[next]!) - metresAt(visit)) / usual;
    if (Math.abs(lapsBefore - 1) < MISS_TOLERANCE && lapsAfter > 1 - MISS_TOLERANCE) crossings.splice(next, 0, visit);
  }
  return crossings;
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
  let crossings: Crossing[] = withNearMisses(points, line);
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
