import { useCallback, useEffect, useMemo, useState } from 'react';
import { create } from 'zustand';
import { bitSeries, parseBitSeries } from '../../shared/analysis/bit-series';
import { mathSeries } from '../../shared/analysis/math-series';
import { withNamedSignals } from '../../shared/analysis/named-signals';
import type { Statistics } from '../../shared/api/analysis';
import type { Params } from '../../shared/api/requests';
import type { Reading, SeriesInfo } from '../../shared/api/results';
import { EMPTY_CATALOG } from '../../shared/catalog/model';
import { declaredSeries } from '../../shared/series/series-decoder';
import { SeriesLookup } from '../../shared/series/series-id';
import { request } from './carrier';
import { useCursor } from './cursor';
import { followLive, liveReadings, useIsFollowing } from './live-feed';
import { useStatus } from './status';
import type { TimeRange } from './time-range';
import { READING_INTERVAL_MS, SUMMARY_INTERVAL_MS, usePull } from './use-pull';
import { useWorkspace } from './workspace';

const DISCOVERY_INTERVAL_MS = 400;
/** The most series that one `statistics` request takes. */
export const MAX_STATISTICS = 256;
const SERIES_OF_PAGE = 1000;
const NO_SERIES: SeriesInfo[] = [];

/** In pages, because the host stands still while it passes an answer on. */
async function pullList(at: number | null, withData: boolean, last: SeriesInfo[]): Promise<SeriesInfo[]> {
  const list: SeriesInfo[] = [];
  for (;;) {
    const page = { first: list.length, count: SERIES_OF_PAGE };
    const part = await request('seriesList', { at, withData, known: last.length, page });
    if (!part) return last;
    list.push(...part);
    if (part.length < SERIES_OF_PAGE) return list;
  }
}

/** Nothing until it has come. */
function usePulledList(at: number | null, withData = false): SeriesInfo[] | undefined {
  const math = useWorkspace((workspace) => workspace.math);
  const pull = useCallback((last = NO_SERIES) => pullList(at, withData, last), [at, withData]);
  const list = usePull(pull, DISCOVERY_INTERVAL_MS);
  // The host lists them only while something is on the timeline.
  const named = useWorkspace((workspace) => workspace.namedSignals);
  const hasTimeline = useStatus(({ timeline }) => timeline !== null);
  return useMemo(() => {
    const idle = hasTimeline ? [] : declaredSeries(withNamedSignals(EMPTY_CATALOG, named));
    return list && [...list, ...idle, ...math.map(mathSeries)];
  }, [list, math, named, hasTimeline]);
}

/** Those that there are by the cursor or, `withData`, those of which the run has a value. `withData` must not change. */
export function useSeriesList(withData: boolean): SeriesInfo[] {
  const at = useCursor((cursor) => (withData ? null : cursor.at));
  return usePulledList(at, withData) ?? NO_SERIES;
}

interface KnownSeries {
  readonly list: readonly SeriesInfo[];
  /** Nothing for a series that neither the definitions nor the run have. */
  readonly infoOf: (id: string) => SeriesInfo | undefined;
  /** A saved id stands for the series of each bus, if its message is on several. */
  readonly expand: (id: string) => string[];
}

/** Those of the whole run. Until they have come, no series counts as missing. */
export const useKnownSeries = create<KnownSeries>(() => ({
  list: [],
  infoOf: (id) => ({ id, unit: '', summary: '', sent: false, shape: 'line' }),
  expand: (id) => [id],
}));

/** For one component that is always there. */
export function useFollowSeries(): void {
  const list = usePulledList(null);
  useEffect(() => {
    if (!list) return;
    const lookup = new SeriesLookup(list);
    useKnownSeries.setState({
      list,
      infoOf: (id) => lookup.infoOf(id) ?? bitSeries(id),
      expand: (id) => lookup.expand(id),
    });
  }, [list]);
}

/** The host answers for series in the order in which they were asked for. */
export function bySeries<Answer>(ids: readonly string[], answers: readonly Answer[]): Map<string, Answer> {
  return new Map(ids.map((id, index) => [id, answers[index]!]));
}

/** Without a `range`, of the whole run. */
export function useStatistics(
  ids: readonly string[],
  range?: TimeRange,
): ReadonlyMap<string, Statistics | null> | undefined {
  const question = JSON.stringify({ series: ids, range });
  const pull = useCallback(async () => {
    const params = JSON.parse(question) as Params<'statistics'>;
    return bySeries(params.series, await request('statistics', params));
  }, [question]);
  return usePull(pull, SUMMARY_INTERVAL_MS);
}

/** The values at `time`, or without one at the timeline's cursor. */
export function useReadings(
  ids: readonly string[],
  time: number | null = null,
): ReadonlyMap<string, Reading | null> | undefined {
  const at = useCursor((cursor) => time ?? cursor.at);
  const version = useStatus(({ timeline }) => timeline?.version);
  const idsText = JSON.stringify(ids);
  const series = useMemo(() => JSON.parse(idsText) as string[], [idsText]);
  const isPushed = useIsFollowing() && at === null && series.length > 0 && !series.some(parseBitSeries);

  const pull = useCallback(
    async () => (isPushed ? undefined : bySeries(series, await request('readings', { at, series }))),
    [at, series, isPushed],
  );
  const pulled = usePull(pull, READING_INTERVAL_MS);

  const [live, setLive] = useState<{ version: typeof version; readings: typeof pulled }>();
  useEffect(() => {
    if (!isPushed) return;
    let shown: (Reading | null)[] = [];
    function draw(hasNewReadings: boolean): void {
      if (!hasNewReadings) return;
      const latest = series.map((id) => liveReadings.get(id) ?? null);
      if (latest.every((reading, place) => reading === shown[place])) return;
      shown = latest;
      setLive({ version, readings: bySeries(series, latest) });
    }
    return followLive({ readings: series, begin: () => ({ draw }) });
  }, [series, isPushed, version]);
  const pushed = live?.version === version ? live?.readings : undefined;

  // Each stands in until the first answer of the other, so that numbers do not blink.
  return isPushed ? (pushed ?? pulled) : (pulled ?? pushed);
}
