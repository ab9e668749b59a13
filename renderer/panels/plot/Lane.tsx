import { memo, useEffect, useRef, useState } from 'react';
import type { Trace } from '../../../shared/api/results';
import type { PlotLane } from '../../../shared/plot/lanes';
import { useSize } from '../../components/use-size';
import { useTheme } from '../../state/preferences';
import { useClockEpoch } from '../../state/time-format';
import { LaneChart, type Drawing, type Line } from './lane-chart';
import { tickLabels } from './time-labels';
import type { Picture } from './use-picture';

const NO_TRACE = { time: new Float64Array(), value: new Float64Array() };

interface LaneProps {
  lane: PlotLane;
  picture: Picture;
  columns: number;
  fixed: Drawing['fixed'];
  overlaid: ReadonlyMap<string, Trace> | undefined;
}

export const Lane = memo(function Lane({ lane, picture, columns, fixed, overlaid }: LaneProps) {
  const [size, measure] = useSize();
  const parent = useRef<HTMLDivElement>(null);
  const [chart, setChart] = useState<LaneChart>();
  const theme = useTheme();
  const clockEpoch = useClockEpoch();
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
      const ticks = tickLabels({ range, columns, clockEpoch }).map(({ time }) => time);
      chart.draw({ range, ticks, traces, ...(isBands ? { labels: series[0]!.labels } : { fixed }) }, size);
      const scale = isBands ? 'States over time' : `Scale: ${chart.scaleLabels.join(', ')}`;
      if (parent.current && parent.current.ariaLabel !== scale) parent.current.ariaLabel = scale;
      // The benchmark reads how far the lane has been drawn.
      parent.current?.parentElement?.setAttribute('data-until', String(traces[0]?.time.at(-1)));
    };
    draw();
    return picture.subscribe(draw);
  }, [chart, size, lane, picture, columns, clockEpoch, fixed, overlaid]);

  return (
    <div ref={measure} className="canvas">
      <div ref={parent} role="img" aria-label="Lane" />
    </div>
  );
});
