import { useMemo } from 'react';
import { useStore } from 'zustand';
import { useShallow } from 'zustand/shallow';
import type { PlotLane } from '../../../shared/plot/lanes';
import type { PlotSettings } from '../../../shared/workspace/plot-settings';
import { takingSeries } from '../../components/series-drag';
import { useSize } from '../../components/use-size';
import { clamp } from '../../numbers';
import { useCursor } from '../../state/cursor';
import { useReadings } from '../../state/series';
import { timeAt } from '../../state/time-range';
import { Lane } from './Lane';
import type { MoveSeries } from './LaneMenu';
import { Legend } from './Legend';
import { LEFT_MARGIN, RIGHT_MARGIN } from './time-labels';
import { TimeMarks } from './TimeMarks';
import { useGestures } from './use-gestures';
import { useOverlay } from './use-overlay';
import { usePicture } from './use-picture';

const MIN_PIXELS = 100;

interface LanesProps {
  settings: PlotSettings;
  lanes: readonly PlotLane[];
  add: (id: string) => void;
  move: MoveSeries;
  remove: (id: string) => void;
}

export function Lanes({ settings, lanes, add, move, remove }: LanesProps) {
  const { series: ids, ranges } = settings;
  const [size, measure] = useSize();
  const columns = clamp(size.width - LEFT_MARGIN - RIGHT_MARGIN, 1, 8192);
  const pixels = Math.max(MIN_PIXELS, size.height / (lanes.filter(({ isBands }) => !isBands).length || 1));
  const lines = useMemo(() => {
    const thinned = lanes.flatMap(({ series, name }) => (ranges[name] ? [] : series));
    return { series: thinned.flatMap(({ id, shape }) => (shape === 'line' ? id : [])), pixels };
  }, [lanes, ranges, pixels]);
  const picture = usePicture(ids, columns, lines);
  const isRough = useStore(picture, (shown) => shown.isRough);

  const { hover, handlers } = useGestures(columns);
  const hoverTime = useStore(picture, ({ range }) => (hover === null ? null : timeAt(range, hover)));
  const readings = useReadings(ids, hoverTime);
  const at = useCursor((cursor) => cursor.at);
  const overlay = useOverlay(settings, columns, hoverTime ?? at);
  const withoutData = useStore(
    picture,
    useShallow(({ traces, isRough }) => ids.filter((id) => !isRough && traces?.get(id)?.time.length === 0)),
  );

  function drop(id: string, lane: PlotLane): void {
    if (!ids.includes(id)) add(id);
    else if (!lane.isBands) move(id, lane);
  }

  return (
    <div
      ref={measure}
      className="lanes"
      role="group"
      aria-label="Plot lanes"
      aria-busy={isRough || undefined}
      tabIndex={0}
      {...handlers}
    >
      {overlay?.problem && <p className="failure">There is no overlay. {overlay.problem}</p>}
      <div className="stack">
        {isRough && <span className="tag accent filling">filling in…</span>}
        {lanes.map((lane) => (
          <div key={lane.key} className="lane" data-bands={lane.isBands} {...takingSeries((id) => drop(id, lane))}>
            <Legend {...{ lane, lanes, readings, withoutData, move, remove }} overlaid={overlay?.readings} />
            <Lane {...{ lane, picture, columns }} fixed={ranges[lane.name]} overlaid={overlay?.traces} />
          </div>
        ))}
        <TimeMarks {...{ picture, columns, hoverTime }} />
      </div>
    </div>
  );
}
