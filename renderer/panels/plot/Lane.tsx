import { memo, useEffect, useRef, useState } from 'react';
import type { Trace } from '../../../shared/api/results';
import type { PlotLane } from '../../../shared/plot/lanes';
import { useSize } from '../../components/use-size';
import { useTheme } from '../../state/preferences';
import type { TimeRange } from '../../state/time-range';
import { LaneChart, type Drawing, type Line } from './lane-chart';
import type { Picture } from './use-picture';

const NO_TRACE = { time: new Float64Array(), value: new Float64Array() };

/** The places of the vertical grid lines. */
export type GridOf = (range: TimeRange, columns: number) => number[];

interface LaneProps {
  lane: PlotLane;
  picture: Picture;
  columns: number;
  gridOf: GridOf;
  fixed: Drawing['fixed'];
  overlaid: ReadonlyMap<string, Trace> | undefined;
}

export const Lane = memo(function Lane({ lane, picture, columns, gridOf, fixed, overlaid }: LaneProps) {
  const [size, measure] = useSize();
  const parent = useRef<HTMLDivElement>(null);
  const [chart, setChart] = useState<LaneChart>();
  const theme = useTheme();
  const lines: Line[] = (overlaid ? [false, true] : [false]).flatMap((isOverlay) =>
    lane.series.map(({ color, shape }) => ({ color, shape, isOverlay })),
  );
  const linesText = JSON.stringify(lines);

  useEffect(() => {
    const created = new LaneChart(parent.current!, JSON.parse(linesText) as Line[]);
    setChart(created);
    return () => created.destroy();
  }, [linesText, theme]);

  useEffect(() => {
    if (!chart || size.width === 0 || size.height === 0) return;
    const { series, isBands } = lane;
    const draw = (): void => {
      const { range, traces: own } = picture.getState();
      const traces = (overlaid ? [own, overlaid] : [own]).flatMap((run) =>
        series.map(({ id }) => run?.get(id) ?? NO_TRACE),
      );
      const ticks = gridOf(range, columns);
      chart.draw({ range, ticks, traces, ...(isBands ? { labels: series[0]!.labels } : { fixed }) }, size);
      const scale = isBands ? 'States over time' : `Scale: ${chart.scaleLabels.join(', ')}`;
      if (parent.current && parent.current.ariaLabel !== scale) parent.current.ariaLabel = scale;
      // The benchmark reads how far the lane has been drawn.
      parent.current?.parentElement?.setAttribute('data-until', String(traces[0]?.time.at(-1)));
    };
    draw();
    return picture.subscribe(draw);
  }, [chart, size, lane, picture, columns, gridOf, fixed, overlaid]);

  return (
    <div ref={measure} className="canvas">
      <div ref={parent} role="img" aria-label="Lane" />
    </div>
  );
});
