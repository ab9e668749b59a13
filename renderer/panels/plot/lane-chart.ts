import uPlot from 'uplot';
import type { Trace } from '../../../shared/api/results';
import { cssColor } from '../../components/css-color';
import { formatOnTimeline } from '../../components/format';
import { clamp, SECOND, ticksIn, type TimeRange } from '../../state/time-range';

/** Every lane leaves the same margins, so that one time axis serves them all. */
export const LEFT_MARGIN = 60;
export const RIGHT_MARGIN = 28;
export const TIME_AXIS_HEIGHT = 24;

const FONT = '11px "Inter Variable", sans-serif';
const DOT_RADIUS = 1.5;
const TIME_STEPS = [0.0001, 0.001, 0.01, 0.1]
  .flatMap((step) => [step, step * 2, step * 5])
  .concat(1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21_600, 86_400)
  .map((seconds) => Math.round(seconds * SECOND));

export interface Drawing {
  readonly range: TimeRange;
  readonly traces: readonly Trace[];
}

function valueRange({ traces }: Drawing): uPlot.Range.MinMax {
  let [lowest, highest] = [Infinity, -Infinity];
  for (const trace of traces) {
    for (const value of trace.value) {
      if (!Number.isFinite(value)) continue;
      lowest = Math.min(lowest, value);
      highest = Math.max(highest, value);
    }
  }
  if (lowest > highest) return [0, 1];
  const margin = (highest - lowest || Math.abs(highest) || 1) * 0.08;
  return [lowest - margin, highest + margin];
}

/** Each trace has its own times, which uPlot's own paths do not allow. */
function tracePath(chart: uPlot, { time, value }: Trace): Path2D {
  const path = new Path2D();
  const has = (index: number) => Number.isFinite(value[index]);
  for (let index = 0; index < time.length; index++) {
    if (!has(index)) continue;
    const x = chart.valToPos(time[index]!, 'x', true);
    const y = chart.valToPos(value[index]!, 'y', true);
    if (has(index - 1)) path.lineTo(x, y);
    else if (has(index + 1)) path.moveTo(x, y);
    else {
      const radius = DOT_RADIUS * uPlot.pxRatio;
      path.moveTo(x + radius, y);
      path.arc(x, y, radius, 0, 2 * Math.PI);
    }
  }
  return path;
}

function formatTick(value: number): string {
  const text = String(Number(value.toPrecision(8)));
  return text.length > 9 ? value.toExponential(2) : text;
}

/** One lane's canvas. `colors` names a CSS variable for each trace. */
export class LaneChart {
  private readonly chart: uPlot;
  private drawing: Drawing = { range: { from: 0, to: SECOND }, traces: [] };

  constructor(parent: HTMLElement, colors: readonly string[], showsTime: boolean, clockEpoch: number | null) {
    const axis = {
      font: FONT,
      stroke: cssColor('--muted'),
      grid: { stroke: cssColor('--grid'), width: 1 },
      ticks: { show: false },
    };
    const timeLabels: uPlot.Axis.Values = (_chart, times, _axis, _space, step) =>
      times.map((time) =>
        showsTime ? formatOnTimeline(clockEpoch, time, clamp(Math.ceil(Math.log10(SECOND / step)), 0, 6)) : '',
      );
    const splits: uPlot.Axis.Splits = (_chart, _axis, from, to, step) => ticksIn({ from, to }, step, clockEpoch ?? 0);
    const options: uPlot.Options = {
      mode: 2,
      width: parent.clientWidth,
      height: parent.clientHeight,
      padding: [5, RIGHT_MARGIN, showsTime ? 0 : 5, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: { time: false, range: () => [this.drawing.range.from, this.drawing.range.to] },
        y: { range: () => valueRange(this.drawing) },
      },
      axes: [
        {
          ...axis,
          size: showsTime ? TIME_AXIS_HEIGHT : 0,
          space: clockEpoch === null ? 80 : 110,
          incrs: TIME_STEPS,
          splits,
          values: timeLabels,
        },
        { ...axis, size: LEFT_MARGIN, space: 22, values: (_chart, values) => values.map(formatTick) },
      ],
      series: [
        {},
        ...colors.map((color, index): uPlot.Series => ({
          facets: [
            { scale: 'x', auto: true },
            { scale: 'y', auto: true },
          ],
          stroke: cssColor(color),
          width: 1.5,
          paths: (chart) => {
            const trace = this.drawing.traces[index];
            return trace ? { stroke: tracePath(chart, trace) } : null;
          },
        })),
      ],
    };
    // Scales and paths read `drawing`, so uPlot gets only a placeholder for each series.
    const placeholders = [null, ...colors.map(() => [[0], [0]])] as unknown as uPlot.AlignedData;
    this.chart = new uPlot(options, placeholders, parent);
  }

  draw(drawing: Drawing, size: { width: number; height: number }): void {
    const { chart } = this;
    this.drawing = drawing;
    chart.batch(() => {
      if (size.width !== chart.width || size.height !== chart.height) chart.setSize(size);
      chart.setData(chart.data);
    });
  }

  destroy(): void {
    this.chart.destroy();
  }
}
