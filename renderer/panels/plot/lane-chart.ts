import uPlot from 'uplot';
import type { Trace } from '../../../shared/api/results';
import type { PlottedSeries } from '../../../shared/plot/lanes';
import { axisRange, formatTicks, ticksBetween } from '../../../shared/plot/ticks';
import { SECOND } from '../../../shared/text/time';
import { cssColor } from '../../components/css-color';
import type { TimeRange } from '../../state/time-range';
import { drawBands } from './bands';
import { LEFT_MARGIN, RIGHT_MARGIN } from './time-labels';

const FONT = '11px "Inter Variable", sans-serif';
const PADDING = 6;
const PIXELS_OF_TICK = 18;
const DOT_RADIUS = 1.5;
const OVERLAY_DASH = [5, 4];

export interface Line extends Pick<PlottedSeries, 'color' | 'shape'> {
  readonly isOverlay: boolean;
}

export interface Drawing {
  readonly range: TimeRange;
  /** The times of the grid. */
  readonly ticks: number[];
  /** One for each line. */
  readonly traces: readonly Trace[];
  readonly fixed?: { min?: number; max?: number };
  readonly labels?: PlottedSeries['labels'];
}

/** Each trace has its own times, which uPlot's own paths do not allow. */
function tracePath(chart: uPlot, { time, value }: Trace, hasSteps: boolean): Path2D {
  const path = new Path2D();
  const has = (index: number) => Number.isFinite(value[index]);
  for (let index = 0; index < time.length; index++) {
    if (!has(index)) continue;
    const x = chart.valToPos(time[index]!, 'x', true);
    const y = chart.valToPos(value[index]!, 'y', true);
    if (has(index - 1) && hasSteps) path.lineTo(x, chart.valToPos(value[index - 1]!, 'y', true));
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

/** One lane's canvas. */
export class LaneChart {
  /** Of the last drawing, from the lowest up. */
  scaleLabels: string[] = [];
  private readonly chart: uPlot;
  private drawing: Drawing = { range: { from: 0, to: SECOND }, ticks: [], traces: [] };

  constructor(parent: HTMLElement, lines: readonly Line[]) {
    const isBands = lines[0]?.shape === 'bands';
    const axis = {
      font: FONT,
      stroke: cssColor('--muted'),
      grid: { stroke: cssColor('--grid'), width: 1 },
      ticks: { show: false },
    };
    const options: uPlot.Options = {
      mode: 2,
      width: parent.clientWidth,
      height: parent.clientHeight,
      padding: [isBands ? 1 : PADDING, RIGHT_MARGIN, isBands ? 2 : PADDING, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: { time: false, range: () => [this.drawing.range.from, this.drawing.range.to] },
        y: {
          range: () =>
            axisRange(
              this.drawing.traces.map(({ value }) => value),
              this.drawing.fixed,
            ),
        },
      },
      axes: [
        { ...axis, size: 0, splits: () => this.drawing.ticks, values: () => [] },
        {
          ...axis,
          size: LEFT_MARGIN,
          splits: (chart, _axis, min, max) =>
            isBands ? [] : ticksBetween(min, max, (chart.height - 2 * PADDING) / PIXELS_OF_TICK),
          // uPlot draws no scale at all if it finds no step of its own that fits.
          space: 0.01,
          values: (_chart, values) => (this.scaleLabels = formatTicks(values)),
        },
      ],
      hooks: { draw: isBands ? [(chart) => drawBands(chart, this.drawing.traces, this.drawing.labels)] : [] },
      series: [
        {},
        ...lines.map(({ color, shape, isOverlay }, index): uPlot.Series => ({
          facets: [
            { scale: 'x', auto: true },
            { scale: 'y', auto: true },
          ],
          stroke: cssColor(`--series-${color}`),
          width: isOverlay ? 1.2 : 1.6,
          dash: isOverlay ? OVERLAY_DASH : undefined,
          paths: (chart) => {
            const trace = this.drawing.traces[index];
            return trace && !isBands ? { stroke: tracePath(chart, trace, shape === 'steps') } : null;
          },
        })),
      ],
    };
    // Scales and paths read `drawing`, so uPlot gets only a placeholder for each series.
    const placeholders = [null, ...lines.map(() => [[0], [0]])] as unknown as uPlot.AlignedData;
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
