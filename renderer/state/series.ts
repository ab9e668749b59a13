import { useCallback } from 'react';
import type { Reading, SeriesInfo } from '../../shared/api/results';
import { request } from './carrier';
import { useCursor } from './cursor';
import { READING_INTERVAL_MS, usePull } from './use-pull';

const DISCOVERY_INTERVAL_MS = 400;
const NO_SERIES: SeriesInfo[] = [];

export const SERIES_DRAG_TYPE = 'application/x-pitwall-series';

export function useSeriesList({ atEnd = false } = {}): SeriesInfo[] {
  const at = useCursor((cursor) => (atEnd ? null : cursor.at));
  const pull = useCallback(
    async (last = NO_SERIES) => (await request('seriesList', { at, known: last.length })) ?? last,
    [at],
  );
  return usePull(pull, DISCOVERY_INTERVAL_MS) ?? NO_SERIES;
}

/** The values at `time`, or without one at the timeline's cursor. */
export function useReadings(
  ids: readonly string[],
  time: number | null = null,
): ReadonlyMap<string, Reading | null> | undefined {
  const at = useCursor((cursor) => time ?? cursor.at);
  const idsText = JSON.stringify(ids);
  const pull = useCallback(async () => {
    const series = JSON.parse(idsText) as string[];
    const readings = await request('readings', { at, series });
    return new Map(series.map((id, index) => [id, readings[index] ?? null]));
  }, [at, idsText]);
  return usePull(pull, READING_INTERVAL_MS);
}
