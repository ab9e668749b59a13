// Turns crossings into laps, and tells which of them can be the best.
import type { LapKind, LapSpan } from '../api/laps';
import { SECOND } from '../text/time';
import { usualLength } from './crossings';
import { interpolate, median } from './interpolate';
import type { Crossing } from './line-visits';
import { distanceAt } from './match';
import { indexAtTime, isAfterDropout, type Mileage } from './path';

/** A car that gets less than this far in `MIN_STOP` has stopped. */
const STOP_METRES = 8;
const MIN_STOP = 10 * SECOND;
/** A car that crosses the line at less than this share of its usual speed is on its way into the pits or out of them. */
const SHARE_OF_USUAL_SPEED = 0.6;
/** Shares of the usual lap's distance. Less than the first is a spin across the line, and less than the second a short cut. */
const MIN_LAP_SHARE = 0.25;
const FULL_LAP_SHARE = 0.85;
/** A lap of over so many times the usual distance has missed a crossing. */
const MAX_LAP_SHARE = 1.5;

export interface Run {
  readonly start: number;
  readonly end: number;
  readonly isLive: boolean;
  /** Empty if neither a GPS nor a speed tells it. */
  readonly mileage: readonly Mileage[];
}

function metresOf(run: Run, from: number, to: number): number | null {
  const { mileage } = run;
  return mileage.length > 1 && mileage[0]!.time < to && mileage.at(-1)!.time > from
    ? distanceAt(run, to) - distanceAt(run, from)
    : null;
}

function pointsIn({ mileage }: Run, from: number, to: number): readonly Mileage[] {
  return mileage.slice(Math.max(0, indexAtTime(mileage, from) - 1), indexAtTime(mileage, to) + 1);
}

function hasStop(run: Run, { start, end }: LapSpan): boolean {
  const points = pointsIn(run, start, end);
  return points.some(
    ({ time, distance }) =>
      Math.max(time, start) + MIN_STOP <= Math.min(end, points.at(-1)!.time) &&
      interpolate(points, 'time', Math.max(time, start) + MIN_STOP, 'distance') - distance < STOP_METRES,
  );
}

function lapOf(run: Run, number: number, start: number, end: number, kind: LapKind, isComplete: boolean): LapSpan {
  const hasDropout = pointsIn(run, start, end).some((_, index, points) => isAfterDropout(points, index));
  return { number, start, end, kind, isComplete, distance: metresOf(run, start, end), hasDropout, isEstimated: false };
}

function withoutSpins(run: Run, crossings: readonly Crossing[]): Crossing[] {
  const usual = median(crossings.slice(1).map(({ time }, index) => metresOf(run, crossings[index]!.time, time) ?? 0));
  const kept: Crossing[] = [];
  for (const crossing of crossings) {
    const metres = kept.length > 0 ? metresOf(run, kept.at(-1)!.time, crossing.time) : null;
    if (metres === null || metres >= MIN_LAP_SHARE * usual) kept.push(crossing);
  }
  return kept;
}

function markOddLengths(laps: readonly LapSpan[]): LapSpan[] {
  const isMeasured = ({ kind, distance }: LapSpan): boolean => kind === 'timed' && distance !== null;
  const usual = usualLength(laps.filter((lap) => isMeasured(lap) && !lap.hasDropout).map(({ distance }) => distance!));
  return laps.map((lap) => {
    if (!isMeasured(lap)) return lap;
    if (lap.distance! > MAX_LAP_SHARE * usual) return { ...lap, kind: 'long' };
    return !lap.hasDropout && lap.distance! < FULL_LAP_SHARE * usual ? { ...lap, kind: 'short' } : lap;
  });
}

/** From each crossing to the next. What comes before the first is the out lap, number 0. */
export function circuitLaps(run: Run, allCrossings: readonly Crossing[]): LapSpan[] {
  const crossings = withoutSpins(run, allCrossings);
  if (crossings.length === 0) return [];
  const speeds = crossings.map(({ time }) => metresOf(run, time - SECOND / 2, time + SECOND / 2) ?? NaN);
  const usualSpeed = median(speeds.filter(Number.isFinite));
  const isSlow = (index: number): boolean =>
    !crossings[index]!.isEstimated && speeds[index]! < SHARE_OF_USUAL_SPEED * usualSpeed;
  const timeOf = (index: number): number => crossings[index]![index === 0 ? 'lastTime' : 'time'];

  const complete = crossings.slice(1).map((crossing, index): LapSpan => {
    const lap = lapOf(run, index + 1, timeOf(index), crossing.time, 'timed', true);
    const kind = isSlow(index) ? 'out' : isSlow(index + 1) ? 'in' : hasStop(run, lap) ? 'stop' : 'timed';
    return { ...lap, kind, isEstimated: crossing.isEstimated || crossings[index]!.isEstimated };
  });
  const last = timeOf(crossings.length - 1);
  return [
    lapOf(run, 0, run.start, timeOf(0), 'out', false),
    ...markOddLengths(complete),
    lapOf(run, crossings.length, last, run.end, run.isLive ? 'current' : 'in', false),
  ].filter(({ start, end }) => end > start);
}

/** From a start line to a finish line, as in autocross and acceleration. A start without a finish is no lap. */
export function sprintLaps(run: Run, starts: readonly Crossing[], finishes: readonly Crossing[]): LapSpan[] {
  const laps: LapSpan[] = [];
  for (const [index, start] of starts.entries()) {
    const nextStart = starts[index + 1]?.time ?? Infinity;
    const finish = finishes.find(({ time }) => time > start.lastTime && time <= nextStart);
    const number = laps.length + 1;
    if (finish)
      laps.push({
        ...lapOf(run, number, start.lastTime, finish.time, 'timed', true),
        isEstimated: start.isEstimated || finish.isEstimated,
      });
    else if (run.isLive && nextStart === Infinity)
      laps.push(lapOf(run, number, start.lastTime, run.end, 'current', false));
  }
  return markOddLengths(laps);
}

/** An estimated time may be wrong by more than the laps differ, so it is the best only if no lap has an exact one. */
export function bestOf(laps: readonly LapSpan[]): LapSpan | undefined {
  const timed = laps.filter(({ kind }) => kind === 'timed').sort((a, b) => a.end - a.start - (b.end - b.start));
  return timed.find(({ isEstimated }) => !isEstimated) ?? timed[0];
}
