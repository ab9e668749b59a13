// What a match of two laps says about time gained and lost. Times are in microseconds, and a positive gap is time lost.
import type { MatchPoint } from '../api/laps';
import { interpolate } from './interpolate';

export function gapOf(
  match: readonly MatchPoint[],
  { time, referenceTime }: Pick<MatchPoint, 'time' | 'referenceTime'>,
): number {
  return time - match[0]!.time - (referenceTime - match[0]!.referenceTime);
}

export function gapAtTime(match: readonly MatchPoint[], time: number): number {
  const known = Math.max(match[0]!.time, Math.min(time, match.at(-1)!.time));
  return gapOf(match, { time: known, referenceTime: interpolate(match, 'time', known, 'referenceTime') });
}

/** About a corner's length. Over less, the noise of a GPS would hide the driving. */
const STRETCH_METRES = 30;
/** A corner with its braking and its exit. */
export const CORNER_METRES = 80;

/** The time lost in the stretch of track around a distance. */
export function lossAround(match: readonly MatchPoint[], distance: number, stretch = STRETCH_METRES): number {
  const gapAt = (metres: number): number => gapAtTime(match, interpolate(match, 'distance', metres, 'time'));
  return gapAt(distance + stretch / 2) - gapAt(distance - stretch / 2);
}

/** The place where the lap lost most, with what it lost in the `CORNER_METRES` around it. Nothing if it lost nowhere. */
export function largestLoss(match: readonly MatchPoint[]): { point: MatchPoint; loss: number } | undefined {
  const losses = match.map(({ distance }) => lossAround(match, distance));
  const worst = losses.reduce((found, loss, index) => (loss > losses[found]! ? index : found), 0);
  const loss = lossAround(match, match[worst]!.distance, CORNER_METRES);
  return loss > 0 ? { point: match[worst]!, loss } : undefined;
}

/** The times of equally long parts of the reference lap. They add up to the lap time. A part that is not finished has none. */
export function sectorTimes(match: readonly MatchPoint[], length: number, count: number): number[] {
  const reached = match.at(-1)!;
  const ends = Array.from({ length: count }, (_, sector) =>
    sector + 1 === count ? length : (length * (sector + 1)) / count,
  )
    .filter((distance) => distance <= reached.distance)
    .map((distance) =>
      distance === length ? reached.time : Math.round(interpolate(match, 'distance', distance, 'time')),
    );
  return ends.map((end, sector) => end - (ends[sector - 1] ?? match[0]!.time));
}
