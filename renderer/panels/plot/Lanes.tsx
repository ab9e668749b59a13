import { useCallback, useMemo } from 'react';
import { useStore } from 'zustand';
import { useShallow } from 'zustand/shallow';
import { useSize } from '../../components/use-size';
import { clamp } from '../../numbers';
import { useCursor } from '../../state/cursor';
import { useReadings } from '../../state/series';
import { useClockEpoch } from '../../state/time-format';
import { timeAt } from '../../state/time-range';
import type { GridOf } from './Lane';
import { LaneList, type LanesProps } from './LaneList';
import { LEFT_MARGIN, RIGHT_MARGIN, tickLabels } from './time-labels';
import { TimeMarks } from './TimeMarks';
import { useGestures } from './use-gestures';
import { useOverlay } from './use-overlay';
import { usePicture } from './use-picture';

const MIN_PIXELS = 100;

export function Lanes(props: LanesProps) {
  const { settings, lanes } = props;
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

  const clockEpoch = useClockEpoch();
  const gridOf = useCallback<GridOf>(
    (range, width) => tickLabels({ range, columns: width, clockEpoch }).map(({ time }) => time),
    [clockEpoch],
  );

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
        <LaneList {...props} {...{ picture, columns, gridOf, readings, withoutData, overlay }} />
        <TimeMarks {...{ picture, columns, hoverTime }} />
      </div>
    </div>
  );
}
