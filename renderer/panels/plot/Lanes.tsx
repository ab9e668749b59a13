import { useCallback, useMemo, type CSSProperties } from 'react';
import type { PlotLane } from '../../../shared/series/lanes';
import type { PlotSettings } from '../../../shared/workspace/plot-settings';
import { EpisodeMarks } from '../../components/EpisodeMarks';
import { useSize } from '../../components/use-size';
import { useAnnotations } from '../../state/annotations';
import { request } from '../../state/carrier';
import { useCursor } from '../../state/cursor';
import { useReadings } from '../../state/series';
import { useStatus } from '../../state/status';
import { useTimeFormat } from '../../state/time-format';
import { clamp, fractionAt, timeAt } from '../../state/time-range';
import { usePull } from '../../state/use-pull';
import { Lane } from './Lane';
import { LEFT_MARGIN, RIGHT_MARGIN, TIME_AXIS_HEIGHT } from './lane-chart';
import { Legend } from './Legend';
import { useGestures } from './use-gestures';
import { useOverlay } from './use-overlay';

const NO_TRACE = { time: new Float64Array(), value: new Float64Array() };
const FEWEST_PIXELS = 100;
const MOST_MARKERS = 100;

interface LanesProps {
  settings: PlotSettings;
  lanes: readonly PlotLane[];
  remove: (id: string) => void;
}

export function Lanes({ settings, lanes, remove }: LanesProps) {
  const { series: ids, ranges } = settings;
  const [size, measure] = useSize();
  const columns = clamp(size.width - LEFT_MARGIN - RIGHT_MARGIN, 1, 8192);
  const pixels = Math.max(FEWEST_PIXELS, size.height / (lanes.filter(({ isBands }) => !isBands).length || 1));
  const { view, at, reference } = useCursor();
  const isFollowing = useStatus(({ timeline }) => timeline?.live) && at === null;
  const { markers } = useAnnotations();
  const formatTime = useTimeFormat();
  const { hover, handlers } = useGestures(columns);

  const pull = useCallback(async () => {
    const lines = lanes.flatMap(({ series, unit }) =>
      ranges[unit] ? [] : series.filter(({ shape }) => shape === 'line'),
    );
    const traces = await request('traces', {
      series: ids,
      ...view,
      columns,
      lines: { series: lines.map(({ id }) => id), pixels },
    });
    return { byId: new Map(ids.map((id, index) => [id, traces[index]])), isRough: traces[0]?.isRough, answered: view };
  }, [ids, view, columns, lanes, ranges, pixels]);
  const { byId: traces, isRough, answered } = usePull(pull) ?? {};
  // A view that follows the run moves with its answers, which halves the drawing.
  const shown = (isFollowing && answered) || view;
  const hoverTime = hover === null ? null : timeAt(shown, hover);
  const readings = useReadings(ids, hoverTime);
  const overlay = useOverlay(settings, view, columns, hoverTime ?? at);
  const charts = useMemo(() => {
    const runs = overlay?.traces ? [traces, overlay.traces] : [traces];
    return lanes.map(({ series, unit, isBands }) => ({
      lines: runs.flatMap((_, run) => series.map(({ color, shape }) => ({ color, shape, isOverlay: run > 0 }))),
      drawing: {
        range: shown,
        traces: runs.flatMap((run) => series.map(({ id }) => run?.get(id) ?? NO_TRACE)),
        ...(isBands ? { labels: series[0]!.labels } : { fixed: ranges[unit] }),
      },
    }));
  }, [lanes, shown, traces, overlay, ranges]);

  const isShown = (time: number | null): time is number => time !== null && time >= shown.from && time <= shown.to;
  const rule = (kind: string, time: number | null, text?: string, key?: number) =>
    isShown(time) && (
      <div key={key} className={`rule ${kind}`} style={{ left: `${100 * fractionAt(shown, time)}%` }}>
        <span>{text ?? formatTime(time, 3)}</span>
      </div>
    );

  return (
    <div
      ref={measure}
      className="lanes"
      role="group"
      aria-label="Plot lanes"
      aria-busy={isRough}
      tabIndex={0}
      {...handlers}
    >
      {overlay?.problem && <p className="failure">There is no overlay. {overlay.problem}</p>}
      <div className="stack">
        {isRough && <span className="tag accent filling">filling in…</span>}
        {lanes.map((lane, index) => {
          const isLast = index === lanes.length - 1;
          const style = { '--axis': `${isLast ? TIME_AXIS_HEIGHT : 0}px` } as CSSProperties;
          return (
            <div key={lane.key} className="lane" data-bands={lane.isBands} style={style}>
              <Legend lane={lane} readings={readings} overlaid={overlay?.readings} remove={remove} />
              <Lane {...charts[index]!} showsTime={isLast} />
            </div>
          );
        })}
        <div className="over" style={{ left: LEFT_MARGIN, width: columns }}>
          <EpisodeMarks range={shown} />
          {markers
            .filter(({ time }) => isShown(time))
            .slice(0, MOST_MARKERS)
            .map(({ id, time, note }) => rule('noted', time, `⚑ ${note}`, id))}
          {rule('reference', reference)}
          {rule('cursor', at)}
          {rule('hover', hoverTime)}
        </div>
      </div>
    </div>
  );
}
