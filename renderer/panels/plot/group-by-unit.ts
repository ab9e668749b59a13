import type { SeriesInfo } from '../../../shared/api/results';

const COLOR_COUNT = 8;

export interface PlotLane {
  readonly unit: string;
  /** `color` names a CSS variable. */
  readonly series: { readonly id: string; readonly color: string }[];
}

export function groupByUnit(ids: readonly string[], list: readonly SeriesInfo[]): PlotLane[] {
  const lanes = new Map<string, PlotLane>();
  for (const [index, id] of ids.entries()) {
    const unit = list.find((series) => series.id === id)?.unit ?? '';
    if (!lanes.has(unit)) lanes.set(unit, { unit, series: [] });
    lanes.get(unit)!.series.push({ id, color: `--series-${index % COLOR_COUNT}` });
  }
  return [...lanes.values()];
}
