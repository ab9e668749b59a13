import type { Params, Result } from '../api/requests';
import type { SeriesInfo } from '../api/results';
import { busHealth } from './bus-health';
import { reportBuses } from './bus-report';
import { pageById } from './frame-rows';
import { messageState } from './message-state';
import type { Monitor } from './monitor';

/** `at` is a time here, never null. */
type Timed<Name extends 'seriesList' | 'readings' | 'frames' | 'busReports' | 'busHealth' | 'messageState'> =
  Params<Name> & {
    at: number;
  };

export interface MonitorQueries {
  seriesList(params: Timed<'seriesList'>): Result<'seriesList'>;
  readings(params: Timed<'readings'>): Result<'readings'>;
  framesById(params: Timed<'frames'>): Result<'frames'>;
  busReports(params: Timed<'busReports'>): Result<'busReports'>;
  busHealth(params: Timed<'busHealth'>): Result<'busHealth'>;
  messageState(params: Timed<'messageState'>): Result<'messageState'>;
}

export function partOfList(
  list: readonly SeriesInfo[],
  { known, page }: Omit<Params<'seriesList'>, 'at'>,
): Result<'seriesList'> {
  return list.length > known ? list.slice(page?.first, page && page.first + page.count) : null;
}

/** The questions that live data and replay answer alike. */
export function monitorQueries(monitorAt: (time: number) => Monitor): MonitorQueries {
  return {
    seriesList(params) {
      const monitor = monitorAt(params.at);
      return partOfList(params.withData ? monitor.seriesWithData() : monitor.seriesList(), params);
    },
    readings({ at, series }) {
      const monitor = monitorAt(at);
      return series.map((id) => monitor.reading(id, at));
    },
    framesById: ({ at, filter, first, count }) => pageById(monitorAt(at), at, filter, first ?? 0, count),
    busReports: ({ at }) => reportBuses(monitorAt(at), at),
    busHealth: ({ at }) => busHealth(monitorAt(at), at),
    messageState: ({ at, message }) => messageState(monitorAt(at), at, message),
  };
}
