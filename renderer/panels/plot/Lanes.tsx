import { useCallback, useMemo } from 'react';
import { useSize } from '../../components/use-size';
import { request } from '../../state/carrier';
import { useCursor } from '../../state/cursor';
import { useReadings, useSeriesList } from '../../state/series';
import { useTimeFormat } from '../../state/time-format';
import { clamp, fractionAt, timeAt } from '../../state/time-range';
import { usePull } from '../../state/use-pull';
import { Lane } from './Lane';
import { LEFT_MARGIN, RIGHT_MARGIN, TIME_AXIS_HEIGHT } from './lane-chart';
import { groupByUnit } from './group-by-unit';
import { Legend } from './Legend';
import { useGestures } from './use-gestures';

const NO_TRACE = { time: new Float64Array(), value: new Float64Array() };

export function Lanes({ ids, remove }: { ids: string[]; remove: (id: string) => void }) {
  const [size, measure] = useSize();
  const columns = clamp(size.width - LEFT_MARGIN - RIGHT_MARGIN, 1, 8192);
  const { view, at } = useCursor();
  const formatTime = useTimeFormat();
  const { hover, handlers } = useGestures(columns);

  const pull = useCallback(async () => {
    const traces = await request('traces', { series: ids, ...view, columns });
    return new Map(ids.map((id, index) => [id, traces[index]]));
  }, [ids, view, columns]);
  const traces = usePull(pull);
  const hoverTime = hover === null ? null : timeAt(view, hover);
  const readings = useReadings(ids, hoverTime);
  const list = useSeriesList();
  const lanes = useMemo(() => groupByUnit(ids, list), [ids, list]);
  const drawings = useMemo(
    () =>
      lanes.map((lane) => ({
        range: view,
        traces: lane.series.map(({ id }) => traces?.get(id) ?? NO_TRACE),
      })),
    [lanes, view, traces],
  );

  const marker = (className: string, time: number | null) =>
    time !== null &&
    time >= view.from &&
    time <= view.to && (
      <div className={className} style={{ left: LEFT_MARGIN + fractionAt(view, time) * columns }}>
        <span>{formatTime(time, 3)}</span>
      </div>
    );

  return (
    <div ref={measure} className="lanes" role="group" aria-label="Plot lanes" tabIndex={0} {...handlers}>
      <div className="stack">
        {lanes.map((lane, index) => {
          const isLast = index === lanes.length - 1;
          return (
            <div key={lane.unit} className="lane" style={{ flexBasis: isLast ? TIME_AXIS_HEIGHT : 0 }}>
              <Legend lane={lane} readings={readings} remove={remove} />
              <Lane colors={lane.series.map(({ color }) => color)} showsTime={isLast} drawing={drawings[index]!} />
            </div>
          );
        })}
        {marker('marker', at)}
        {marker('marker hover', hoverTime)}
      </div>
    </div>
  );
}
