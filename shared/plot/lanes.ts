import type { SeriesInfo } from '../api/results';

const COLOR_COUNT = 8;

export interface PlottedSeries extends SeriesInfo {
  /** Its number in the palette. */
  readonly color: number;
}

export interface PlotLane {
  readonly key: string;
  /** The unit of its series, unless the user has made this lane. Settings refer to a lane by this name. */
  readonly name: string;
  readonly isBands: boolean;
  readonly series: PlottedSeries[];
}

/** A lane for each unit, and one for each enum or flag. `moved` has the names of the lanes that the user has chosen, by series. */
export function lanesOf(
  ids: readonly string[],
  infoOf: (id: string) => SeriesInfo | undefined,
  moved: Readonly<Record<string, string>> = {},
): PlotLane[] {
  const lanes = new Map<string, PlotLane>();
  for (const [index, id] of [...new Set(ids)].entries()) {
    const info = infoOf(id) ?? { id, unit: '', summary: '', sent: false, shape: 'line' };
    const isBands = info.shape === 'bands';
    const name = Object.hasOwn(moved, id) ? moved[id]! : info.unit;
    const key = isBands ? `bands ${id}` : `lines ${name}`;
    if (!lanes.has(key)) lanes.set(key, { key, name, isBands, series: [] });
    const { series } = lanes.get(key)!;
    const colors = Array.from({ length: COLOR_COUNT }, (_, step) => (index + step) % COLOR_COUNT);
    series.push({
      ...info,
      color: colors.find((color) => series.every((other) => other.color !== color)) ?? colors[0]!,
    });
  }
  return [...lanes.values()];
}

/** A name that no lane has, and for which no range is kept. */
export function newLaneName(taken: readonly string[]): string {
  let number = 1;
  while (taken.includes(`Lane ${number}`)) number++;
  return `Lane ${number}`;
}
