// Finds a circuit in a path, and puts a start line on it.
import { groupBy } from '../group-by';
import { SECOND } from '../text/time';
import type { Line } from '../workspace/workspace';
import { headingAt, indexAtDistance, type PathPoint } from './path';
import { alignment, metresBetween, movedBy, projection, type Offset } from './position';

/** Half of a track's width, and room for the drift of a GPS. */
const HALF_WIDTH_METRES = 10;
const SPOT_METRES = 4;
/** The car passes the same place again if it comes this near, in about the same direction. */
const SAME_PLACE_METRES = 7;
const SAME_DIRECTION = 0.85;
const MIN_LAP_METRES = 45;
/** A place is on the circuit, and not in the pit lane, if the car passes it nearly as often as any other. */
const SHARE_OF_PASSES = 0.75;
/** Timing is most exact where the car is fast. */
const SHARE_OF_TOP_SPEED = 0.75;
/** No other part of the track may be this near to the line's middle. */
const CLEAR_METRES = 15;

/** The circuit is sought in the start of a run first, so that the line stays in place however long the run gets. */
export const FIRST_SEARCH_METRES = 6000;

/** A point of the path. They are about `SPOT_METRES` apart. */
interface Spot {
  readonly index: number;
  readonly distance: number;
  readonly offset: Offset;
  readonly heading: Offset;
  readonly speed: number;
}

/** Across the path, at one of its points. Nothing if the car never moves there. */
export function lineAcross(points: readonly PathPoint[], index: number): Line | undefined {
  const [east, north] = headingAt(points, index);
  if (Math.hypot(east, north) < 2) return undefined;
  const scale = HALF_WIDTH_METRES / Math.hypot(east, north);
  const left = movedBy(points[index]!, [-north * scale, east * scale]);
  const right = movedBy(points[index]!, [north * scale, -east * scale]);
  const rounded = (degrees: number): number => Number(degrees.toFixed(7));
  return [rounded(left.latitude), rounded(left.longitude), rounded(right.latitude), rounded(right.longitude)];
}

function spotsOf(points: readonly PathPoint[]): Spot[] {
  const middle = points[indexAtDistance(points, points.at(-1)!.distance / 2)]!;
  const project = projection(middle.longitude, middle.latitude);
  const spots: Spot[] = [];
  let lastIndex = 0;
  points.forEach((point, index) => {
    const last = points[lastIndex]!;
    if (point.distance - last.distance < SPOT_METRES) return;
    const offset = project(point.longitude, point.latitude);
    const speed = (SECOND * metresBetween(last, point)) / (point.time - last.time);
    spots.push({ index, distance: point.distance, offset, heading: headingAt(points, index), speed });
    lastIndex = index;
  });
  return spots;
}

const apart = (a: Spot, b: Spot): number => Math.hypot(a.offset[0] - b.offset[0], a.offset[1] - b.offset[1]);

/** Gives the spots that lie within about `CLEAR_METRES` of one, in the order of the path. */
function neighbourFinder(spots: readonly Spot[]): (spot: Spot) => Spot[] {
  const keyOf = ({ offset }: Spot, east = 0, north = 0): number =>
    1e7 * (Math.floor(offset[0] / CLEAR_METRES) + east) + Math.floor(offset[1] / CLEAR_METRES) + north;
  const cells = groupBy(spots, (spot) => keyOf(spot));
  const steps = [-1, 0, 1];
  return (spot) =>
    steps
      .flatMap((east) => steps.flatMap((north) => cells.get(keyOf(spot, east, north)) ?? []))
      .sort((a, b) => a.index - b.index);
}

/** One spot for each later time that the car passes the place of `spot`. */
function laterPasses(spot: Spot, neighbours: readonly Spot[]): Spot[] {
  const passes: Spot[] = [];
  // A slow receiver's fixes are far apart along the track.
  const reach = Math.max(SAME_PLACE_METRES, Math.min(CLEAR_METRES, spot.speed / 2));
  for (const other of neighbours) {
    if (other.distance - (passes.at(-1) ?? spot).distance < MIN_LAP_METRES) continue;
    const east = other.offset[0] - spot.offset[0];
    const north = other.offset[1] - spot.offset[1];
    const sideways = Math.abs(east * spot.heading[1] - north * spot.heading[0]) / Math.hypot(...spot.heading);
    const isSamePlace = sideways < SAME_PLACE_METRES && apart(spot, other) < reach;
    if (isSamePlace && alignment(spot.heading, other.heading) > SAME_DIRECTION) passes.push(other);
  }
  return passes;
}

/** The first fast place of the first lap, with no other part of the track beside it. Nothing if the path has no circuit. */
export function findStartLine(points: readonly PathPoint[]): Line | undefined {
  const spots = points.length > 0 ? spotsOf(points) : [];
  const neighboursOf = neighbourFinder(spots);
  const passes = spots.map((spot) => laterPasses(spot, neighboursOf(spot)));
  const mostPasses = passes.reduce((most, { length }) => Math.max(most, length), 0);
  if (mostPasses === 0) return undefined;
  const first = passes.findIndex(({ length }) => length >= SHARE_OF_PASSES * mostPasses);
  // Live, the end of the first lap has one pass less than its start. It must count too, or the line would move.
  const isOnCircuit = (place: number): boolean => passes[place]!.length >= Math.floor(SHARE_OF_PASSES * mostPasses);
  const lapEnd = passes[first]![0]!;
  const lapMetres = lapEnd.distance - spots[first]!.distance;
  const lap = spots.filter(({ index }, place) => place >= first && index < lapEnd.index && isOnCircuit(place));
  const isClear = (spot: Spot): boolean =>
    neighboursOf(spot).every((other) => {
      const metres = Math.abs(other.distance - spot.distance);
      const isThisPart = Math.min(metres, Math.abs(metres - lapMetres)) < 2 * CLEAR_METRES;
      const isInLap = other.index >= lap[0]!.index && other.index < lapEnd.index;
      return !isInLap || isThisPart || apart(spot, other) > CLEAR_METRES;
    });
  const clear = lap.filter(isClear);
  const candidates = clear.length > 0 ? clear : lap;
  const topSpeed = candidates.reduce((top, { speed }) => Math.max(top, speed), 0);
  return lineAcross(points, candidates.find(({ speed }) => speed >= SHARE_OF_TOP_SPEED * topSpeed)!.index);
}
