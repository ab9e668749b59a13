// Matches one lap with another by position, which gives the time gained and lost along the track.
import type { MatchPoint } from '../api/laps';
import { firstIndex, interpolate, mix } from './interpolate';
import { headingAt, indexAtDistance, isAfterDropout, MAX_INTERVAL, type Mileage, type PathPoint } from './path';
import { alignment, projection, type Offset, type Position } from './position';

/** Further from the other lap's path, the car is not on the same track. */
const MAX_METRES_OFF = 15;
/** The match is sought this far behind the last one, and this far ahead of where the distance driven would put it. */
const SEARCH_METRES = 15;

/** A lap, and the mileage of its run. The mileage has positions if the car has a GPS. */
export interface DrivenLap {
  readonly start: number;
  /** Of a lap that is not complete: how far it has got. */
  readonly end: number;
  readonly isComplete: boolean;
  readonly mileage: readonly Mileage[] | readonly PathPoint[];
}

function hasPositions(mileage: DrivenLap['mileage']): mileage is readonly PathPoint[] {
  return mileage.length > 0 && 'latitude' in mileage[0]!;
}

/** The nearest place to `position` where the path between two indexes goes its way. The other leg of a hairpin does not. */
export function nearestOnPath(
  points: readonly PathPoint[],
  first: number,
  last: number,
  position: Position,
  heading: Offset,
): Mileage | undefined {
  const project = projection(position.longitude, position.latitude);
  let nearest: Mileage | undefined;
  let shortest = MAX_METRES_OFF;
  for (let index = first; index < last; index++) {
    if (isAfterDropout(points, index + 1)) continue;
    const from = points[index]!;
    const to = points[index + 1]!;
    const [east, north] = project(from.longitude, from.latitude);
    const [toEast, toNorth] = project(to.longitude, to.latitude);
    const step: Offset = [toEast - east, toNorth - north];
    const unbounded = -(east * step[0] + north * step[1]) / (step[0] ** 2 + step[1] ** 2);
    const fraction = Math.min(1, Math.max(0, unbounded));
    const metres = Math.sqrt((east + fraction * step[0]) ** 2 + (north + fraction * step[1]) ** 2);
    if (!(metres < shortest) || alignment(step, heading) <= 0) continue;
    shortest = metres;
    nearest = { time: mix(from.time, to.time, fraction), distance: mix(from.distance, to.distance, fraction) };
  }
  return nearest;
}

export function distanceAt({ mileage }: Pick<DrivenLap, 'mileage'>, time: number): number {
  return interpolate(mileage, 'time', time, 'distance');
}

/** The indexes of the points inside a lap, from the first up to but without the second. */
function indexesIn({ mileage, start, end }: DrivenLap): [first: number, end: number] {
  return [firstIndex(mileage, ({ time }) => time > start), firstIndex(mileage, ({ time }) => time >= end)];
}

/** The lap's own points, with distances from its start. */
export function mileageOfLap(lap: DrivenLap): Mileage[] {
  const origin = distanceAt(lap, lap.start);
  const inside = lap.mileage
    .slice(...indexesIn(lap))
    .map(({ time, distance }) => ({ time, distance: distance - origin }));
  return [{ time: lap.start, distance: 0 }, ...inside, { time: lap.end, distance: distanceAt(lap, lap.end) - origin }];
}

function matchByPosition(
  lap: DrivenLap,
  points: readonly PathPoint[],
  reference: DrivenLap,
  other: readonly PathPoint[],
) {
  const origin = distanceAt(reference, reference.start);
  const matches: MatchPoint[] = [];
  let last = { driven: distanceAt(lap, lap.start), time: reference.start, distance: origin };
  const [first, end] = indexesIn(lap);
  for (let index = first; index < end; index++) {
    const point = points[index]!;
    // A dropout hides how far the car has driven, but not how long.
    const byTime = distanceAt(reference, last.time + 1.5 * (point.time - points[Math.max(0, index - 1)]!.time));
    const ahead = Math.max(byTime, last.distance + 1.5 * (point.distance - last.driven)) + SEARCH_METRES;
    const searchFrom = Math.max(0, indexAtDistance(other, last.distance - SEARCH_METRES) - 1);
    const searchTo = indexAtDistance(other, Math.min(ahead, distanceAt(reference, reference.end) + SEARCH_METRES));
    const found = nearestOnPath(other, searchFrom, searchTo, point, headingAt(points, index));
    if (!found || found.time >= reference.end) continue;
    last = {
      driven: point.distance,
      time: Math.max(last.time, found.time),
      distance: Math.max(last.distance, found.distance),
    };
    const { time, latitude, longitude } = point;
    matches.push({ time, referenceTime: last.time, distance: last.distance - origin, latitude, longitude });
  }
  return matches;
}

/** Without positions, the same share of the lap's distance is the same place. */
function matchByDistance(lap: DrivenLap, reference: DrivenLap): MatchPoint[] {
  const own = mileageOfLap(lap);
  const other = mileageOfLap(reference);
  const length = other.at(-1)!.distance;
  const scale = lap.isComplete ? length / own.at(-1)!.distance : 1;
  return own
    .slice(1, -1)
    .map(({ time, distance }) => ({ time, distance: distance * scale }))
    .filter(({ distance }) => distance < length)
    .map((point) => ({ ...point, referenceTime: interpolate(other, 'distance', point.distance, 'time') }));
}

/** Where a lap has no match, as in a dropout, it is taken to drive as the reference did, only slower or faster. */
function withGapsFilled(match: readonly MatchPoint[], reference: readonly Mileage[]): MatchPoint[] {
  return match.flatMap((to, index) => {
    const from = match[index - 1];
    if (!from || to.referenceTime - from.referenceTime <= MAX_INTERVAL) return to;
    const pace = (to.time - from.time) / (to.referenceTime - from.referenceTime);
    const filling = reference
      .filter(({ time }) => time > from.referenceTime && time < to.referenceTime)
      .map(({ time, distance }) => ({
        time: from.time + pace * (time - from.referenceTime),
        referenceTime: time,
        distance,
      }));
    return [...filling, to];
  });
}

/** For points of `lap`, when the `reference` lap was in the same place. Both start together, and complete laps end together. */
export function matchLaps(lap: DrivenLap, reference: DrivenLap): MatchPoint[] {
  const length = distanceAt(reference, reference.end) - distanceAt(reference, reference.start);
  const match = [
    { time: lap.start, referenceTime: reference.start, distance: 0 },
    ...(hasPositions(lap.mileage) && hasPositions(reference.mileage)
      ? matchByPosition(lap, lap.mileage, reference, reference.mileage)
      : matchByDistance(lap, reference)),
    ...(lap.isComplete ? [{ time: lap.end, referenceTime: reference.end, distance: length }] : []),
  ];
  return withGapsFilled(match, mileageOfLap(reference));
}
