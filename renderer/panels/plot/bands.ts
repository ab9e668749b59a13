import uPlot from 'uplot';
import type { SeriesInfo, Trace } from '../../../shared/api/results';
import { cssColor } from '../../components/css-color';

const COLORS = 7;

/** The times in which a value held. A gap in the data ends one. */
function bandsOf({ time, value }: Trace): { from: number; to: number; value: number }[] {
  const bands: ReturnType<typeof bandsOf> = [];
  value.forEach((level, index) => {
    if (Number.isNaN(level)) return;
    const last = Number.isFinite(value[index - 1]) ? bands.at(-1) : undefined;
    if (last) last.to = time[index]!;
    if (last?.value !== level) bands.push({ from: time[index]!, to: time[index]!, value: level });
  });
  return bands;
}

/** A stripe for each trace. Zero is pale, since it usually means off. */
export function drawBands(chart: uPlot, traces: readonly Trace[], labels: SeriesInfo['labels']): void {
  const { ctx: context, bbox } = chart;
  const [height, ratio] = [bbox.height / traces.length, uPlot.pxRatio];
  const x = (time: number) => Math.max(bbox.left, Math.min(bbox.left + bbox.width, chart.valToPos(time, 'x', true)));
  const colors = Array.from({ length: COLORS }, (_, color) => cssColor(`--series-${color}`));
  const [pale, onPale, onColor] = ['--grid', '--text', '--panel'].map(cssColor) as [string, string, string];
  const [from, to] = [chart.scales.x!.min!, chart.scales.x!.max!];
  context.save();
  Object.assign(context, { font: `600 ${11 * ratio}px "Inter Variable"`, textAlign: 'center', textBaseline: 'middle' });
  traces.forEach((trace, stripe) => {
    const top = bbox.top + stripe * height;
    const bands = bandsOf(trace).filter((band) => band.to >= from && band.from <= to);
    // The shortest go last, so that a blip is not painted over.
    for (const band of bands.sort((a, b) => b.to - b.from - (a.to - a.from))) {
      const [left, width] = [x(band.from), Math.max(2 * ratio, x(band.to) - x(band.from))];
      context.fillStyle = band.value === 0 ? pale : colors[Math.abs(Math.round(band.value) - 1) % COLORS]!;
      context.fillRect(left, top, width, height - ratio);
      const label = labels?.get(band.value) ?? String(band.value);
      context.fillStyle = band.value === 0 ? onPale : onColor;
      if (context.measureText(label).width < width - 4) context.fillText(label, left + width / 2, top + height / 2);
    }
  });
  context.restore();
}
