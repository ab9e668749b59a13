import { SECOND } from '../text/time';
import type { Fix } from './fixes';
import { median } from './interpolate';
import { fitParabola } from './parabola';
import { movedBy, projection, type Position } from './position';

/** A position is fitted to the fixes this long before and after it. A car's path over that time is close to a parabola. */
export const SMOOTHING_TIME = 0.75 * SECOND;

const MIN_FIXES_TO_FIT = 5;
/** A fix counts as wrong if it is this far from the fit, and several times as far as most are. */
const MIN_OUTLIER_METRES = 3;
const OUTLIER_RATIO = 3;

/** Relative to the fix that is smoothed. */
interface Near {
  readonly seconds: number;
  readonly east: number;
  readonly north: number;
}

function fit(points: readonly Near[]): [east: number, north: number] {
  if (points.length < MIN_FIXES_TO_FIT) return [0, 0];
  const times = points.map(({ seconds }) => seconds);
  const eastAt = fitParabola(
    times,
    points.map(({ east }) => east),
  );
  const northAt = fitParabola(
    times,
    points.map(({ north }) => north),
  );
  const errors = points.map(({ seconds, east, north }) =>
    Math.sqrt((east - eastAt(seconds)) ** 2 + (north - northAt(seconds)) ** 2),
  );
  const worst = Math.max(...errors);
  const isOutlier = worst > MIN_OUTLIER_METRES && worst > OUTLIER_RATIO * median(errors);
  if (!isOutlier || points.length === MIN_FIXES_TO_FIT) return [eastAt(0), northAt(0)];
  return fit(points.toSpliced(errors.indexOf(worst), 1));
}

/** Where the car was at the time of one of the fixes, with less noise than that fix has. */
export function smoothedPosition(fixes: readonly Fix[], index: number): Position {
  const fix = fixes[index]!;
  const project = projection(fix.longitude, fix.latitude);
  let first = index;
  while (first > 0 && fix.time - fixes[first - 1]!.time <= SMOOTHING_TIME) first--;
  const points: Near[] = [];
  for (let other = first; other < fixes.length && fixes[other]!.time - fix.time <= SMOOTHING_TIME; other++) {
    const { time, longitude, latitude } = fixes[other]!;
    const [east, north] = project(longitude, latitude);
    points.push({ seconds: (time - fix.time) / SECOND, east, north });
  }
  return movedBy(fix, fit(points));
}
