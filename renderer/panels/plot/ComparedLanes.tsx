import { X } from 'lucide-react';
import { useCallback, useMemo } from 'react';
import { useShallow } from 'zustand/shallow';
import type { LapComparison } from '../../../shared/api/laps';
import { gapAtTime } from '../../../shared/laps/gaps';
import { interpolate } from '../../../shared/laps/interpolate';
import { formatGap } from '../../../shared/laps/lap-text';
import type { PlotLane } from '../../../shared/plot/lanes';
import { formatTick, ticksBetween } from '../../../shared/plot/ticks';
import { IconButton } from '../../components/IconButton';
import { useSize } from '../../components/use-size';
import { clamp } from '../../numbers';
import { request } from '../../state/carrier';
import { useCursor } from '../../state/cursor';
import { nameOfReference, stopComparing, type ReferenceLap } from '../../state/lap-comparison';
import { bySeries, useReadings } from '../../state/series';
import { fractionAt, timeAt, type TimeRange } from '../../state/time-range';
import { READING_INTERVAL_MS, usePull } from '../../state/use-pull';
import { Lane } from './Lane';
import { LaneList, type LanesProps } from './LaneList';
import { LEFT_MARGIN, RIGHT_MARGIN } from './time-labels';
import { GAP_SERIES, useComparedPicture } from './use-compared-picture';
import { useGestures } from './use-gestures';

const PIXELS_OF_TICK = 70;
const LABEL_WIDTH = 60;
const NO_SERIES: string[] = [];

const GAP_LANE: PlotLane = {
  key: GAP_SERIES,
  name: 's',
  isBands: false,
  series: [{ id: GAP_SERIES, unit: 's', summary: '', sent: false, shape: 'line', color: 4 }],
};

const gridOf = ({ from, to }: TimeRange, columns: number): number[] => ticksBetween(from, to, columns / PIXELS_OF_TICK);

/** The lap at the cursor and the reference lap, against the distance along the track, under a lane for the time between them. */
export function ComparedLanes({
  comparison,
  reference,
  ...props
}: LanesProps & { comparison: LapComparison; reference: ReferenceLap }) {
  const { lap, match } = comparison;
  const { series } = props.settings;
  const recording = reference.run?.recording;
  const [size, measure] = useSize();
  const columns = clamp(size.width - LEFT_MARGIN - RIGHT_MARGIN, 1, 8192);
  const distanceAt = (time: number): number => interpolate(match, 'time', time, 'distance');

  const wholeLap = { from: lap.start, to: lap.end };
  const at = useCursor((cursor) => cursor.at);
  const zoomed = useCursor(
    useShallow(({ view }) =>
      at !== null && view.from >= lap.start && view.to <= lap.end && view.to - view.from < lap.end - lap.start
        ? view
        : undefined,
    ),
  );
  const stretch = zoomed
    ? { from: distanceAt(zoomed.from), to: Math.max(distanceAt(zoomed.to), distanceAt(zoomed.from) + 1) }
    : { from: 0, to: comparison.reference.distance! };
  const { picture, overlaid } = useComparedPicture(comparison, { series, columns, recording, stretch });

  // The lap's last moment is the next lap's first.
  const timeOf = (fraction: number): number =>
    Math.min(lap.end - 1, interpolate(match, 'distance', timeAt(stretch, fraction), 'time'));
  const { hover, handlers } = useGestures(columns, { range: zoomed ?? wholeLap, bounds: wholeLap, timeOf });
  const hoverTime = hover === null ? null : timeOf(hover);
  const time = hoverTime ?? at ?? lap.end;
  const isMatched = time >= lap.start && time <= (lap.kind === 'current' && at === null ? lap.end : match.at(-1)!.time);
  const referenceTime = isMatched ? interpolate(match, 'time', time, 'referenceTime') : undefined;
  // The current lap is matched up to a moment ago, and the readings of both laps must be of one place.
  const readings = useReadings(series, isMatched ? Math.min(time, match.at(-1)!.time) : time);
  const pull = useCallback(
    async () =>
      referenceTime === undefined
        ? undefined
        : bySeries(series, await request('readings', { series, recording, at: referenceTime })),
    [series, recording, referenceTime],
  );
  const referenceReadings = usePull(pull, READING_INTERVAL_MS);
  const overlay = useMemo(
    () => ({ traces: overlaid ?? new Map(), readings: referenceReadings ?? new Map() }),
    [overlaid, referenceReadings],
  );

  const leftOf = (distance: number): number => columns * fractionAt(stretch, distance);
  const cursors = Object.entries({ cursor: at, hover: hoverTime })
    .flatMap(([kind, when]) =>
      when !== null && when >= lap.start && when <= match.at(-1)!.time ? { kind, distance: distanceAt(when) } : [],
    )
    .filter(({ distance }) => distance >= stretch.from && distance <= stretch.to);
  const labelled = cursors.at(-1);
  const placeOf = (distance: number) => ({ left: leftOf(distance) - LABEL_WIDTH / 2, width: LABEL_WIDTH });
  const ticks = gridOf(stretch, columns).filter(
    (tick) => !labelled || Math.abs(leftOf(tick) - leftOf(labelled.distance)) > LABEL_WIDTH,
  );

  return (
    <div ref={measure} className="lanes" role="group" aria-label="Plot lanes" tabIndex={0} {...handlers}>
      <div className="stack">
        <div className="lane">
          <div className="legend">
            <span className="row" role="group" aria-label={GAP_SERIES}>
              <span className="swatch" style={{ color: 'var(--series-4)' }} />
              <span className="clipped">
                {GAP_SERIES} in lap {lap.number}
              </span>{' '}
              <strong className="value">{isMatched ? formatGap(gapAtTime(match, time), 2) : '–'}</strong>{' '}
              <span className="unit">s</span> <span className="swatch overlaid" />
              <span className="clipped">Reference: {nameOfReference(reference)}</span>
              <IconButton icon={X} label="Stop comparing" onClick={stopComparing} />
            </span>
          </div>
          <Lane lane={GAP_LANE} {...{ picture, columns, gridOf }} fixed={undefined} overlaid={undefined} />
        </div>
        <LaneList {...props} {...{ picture, columns, gridOf, readings, overlay }} withoutData={NO_SERIES} />
        <div className="over" style={{ left: LEFT_MARGIN, width: columns }}>
          {cursors.map(({ kind, distance }) => (
            <div key={kind} className={`rule ${kind}`} style={{ left: leftOf(distance) }} />
          ))}
        </div>
        <div className="time-axis">
          <div className="over" style={{ left: LEFT_MARGIN, width: columns }}>
            {ticks.map((tick) => (
              <span key={tick} className="time" style={placeOf(tick)}>
                {formatTick(tick)} m
              </span>
            ))}
            {labelled && (
              <span className={`time rule-label ${labelled.kind}`} style={placeOf(labelled.distance)}>
                {labelled.distance.toFixed(0)} m
              </span>
            )}
          </div>
        </div>
      </div>
    </div>
  );
}
