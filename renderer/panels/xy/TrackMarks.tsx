import { memo, useMemo } from 'react';
import type { MatchPoint } from '../../../shared/api/laps';
import { largestLoss, lossAround } from '../../../shared/laps/gaps';
import { formatGap } from '../../../shared/laps/lap-text';
import type { Points } from '../../../shared/plot/live-pairs';
import { SECOND } from '../../../shared/text/time';
import type { Line } from '../../../shared/workspace/workspace';
import { useComparison } from '../../state/lap-comparison';
import { useLaps, type LineKind } from '../../state/laps';

export type ToPixels = (longitude: number, latitude: number) => readonly [x: number, y: number];

/** Time gained or lost in one stretch of the track, for a thin and for a thick line. Less is the noise of a GPS. */
const SMALL_CHANGE = 0.03 * SECOND;
const LARGE_CHANGE = 0.2 * SECOND;

function TimingLine({ kind, toPixels }: { kind: LineKind; toPixels: ToPixels }) {
  const text = useLaps(({ table }) => JSON.stringify(table?.[kind] ?? null));
  const line = JSON.parse(text) as Line | null;
  if (!line) return null;
  const [x1, y1] = toPixels(line[1], line[0]);
  const [x2, y2] = toPixels(line[3], line[2]);
  const title = kind === 'start' ? 'Start' : 'Finish';
  return (
    <g className="timing-line" role="img" aria-label={`${title} line`}>
      <line {...{ x1, y1, x2, y2 }} />
      <text x={y1 < y2 ? x1 : x2} y={Math.min(y1, y2) - 4} textAnchor="middle">
        {title}
      </text>
    </g>
  );
}

/** While laps are compared, the track shows only the lap at the cursor. */
export function comparedPoints(): Omit<Points, 'color'> | undefined {
  const placed = useComparison.getState().comparison?.match.filter(({ latitude }) => latitude !== undefined) ?? [];
  const column = (name: 'time' | 'longitude' | 'latitude'): number[] => placed.map((point) => point[name]!);
  return placed.length > 0 ? { time: column('time'), x: column('longitude'), y: column('latitude') } : undefined;
}

function classOf(loss: number): string {
  if (Math.abs(loss) < SMALL_CHANGE) return 'even';
  return `${loss > 0 ? 'losing' : 'gaining'} ${Math.abs(loss) < LARGE_CHANGE ? 'little' : 'much'}`;
}

function GapPath({ match, toPixels }: { match: readonly MatchPoint[]; toPixels: ToPixels }) {
  const { paths, worst } = useMemo(() => {
    const placed = match.filter(({ latitude }) => latitude !== undefined);
    const pixelsOf = ({ longitude, latitude }: MatchPoint) => toPixels(longitude!, latitude!);
    const byClass = new Map<string, string>();
    placed.slice(1).forEach((point, index) => {
      const name = classOf(lossAround(match, point.distance));
      byClass.set(name, `${byClass.get(name) ?? ''}M${pixelsOf(placed[index]!).join()}L${pixelsOf(point).join()}`);
    });
    const found = largestLoss(match);
    return {
      paths: [...byClass],
      worst: found?.point.latitude !== undefined && { ...found, at: pixelsOf(found.point) },
    };
  }, [match, toPixels]);
  return (
    <g className="gap-path" role="img" aria-label="Time gained and lost along the track">
      {paths.map(([name, path]) => (
        <path key={name} className={name} d={path} />
      ))}
      {worst && (
        <text x={worst.at[0]} y={worst.at[1] - 12} textAnchor="middle">
          {formatGap(worst.loss, 2)} s
        </text>
      )}
    </g>
  );
}

/** What laps add to the GPS track: their lines, and where the lap at the cursor gains and loses time. */
export const TrackMarks = memo(function TrackMarks({ toPixels }: { toPixels: ToPixels }) {
  const match = useComparison(({ comparison }) => comparison?.match);
  return (
    <svg className="track-marks">
      {match && <GapPath {...{ match, toPixels }} />}
      <TimingLine kind="start" toPixels={toPixels} />
      <TimingLine kind="finish" toPixels={toPixels} />
    </svg>
  );
});
