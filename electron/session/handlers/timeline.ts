import { parseBitSeries } from '../../../shared/analysis/bit-series';
import { MATH_FOLDER } from '../../../shared/analysis/names';
import type { Handlers } from '../../../shared/api/requests';
import { groupBy } from '../../../shared/group-by';
import type { MonitorQueries } from '../../../shared/monitor/monitor-queries';
import type { Thread } from '../../threads/thread';
import type { Viewer } from '../viewer';

/** Questions about the recording on the timeline. They change nothing. */
export function timelineHandlers(viewer: Viewer) {
  const timed = <Params extends { at: number | null }>(params: Params): Params & { at: number } => ({
    ...params,
    at: params.at ?? viewer.timeline?.end ?? 0,
  });

  /** The one choice between live and history. The engine has the latest values of a running recording, but no raw bits. */
  function monitorFor({ at, recording }: { at: number | null; recording?: string }, id = ''): Thread<MonitorQueries> {
    const isBits = parseBitSeries(id) !== undefined;
    if (viewer.engine && at === null && recording === undefined && !isBits) return viewer.engine;
    if (recording === undefined && !isBits && !id.startsWith(MATH_FOLDER)) viewer.settleSoon();
    return viewer.history;
  }

  return {
    seriesList: (params) =>
      viewer.isShowing
        ? monitorFor(params).call('seriesList', timed(params))
        : viewer.history.call('declaredSeries', params),
    async readings(asked) {
      if (!viewer.isShowing) return asked.series.map(() => null);
      const params = viewer.withWholePath(asked);
      const groups = [...groupBy(params.series, (id) => monitorFor(params, id))];
      const answers = await Promise.all(
        groups.map(async ([monitor, series]) => {
          const readings = await monitor.call('readings', timed({ ...params, series }));
          return series.map((id, place) => [id, readings[place]] as const);
        }),
      );
      const byId = new Map(answers.flat());
      return params.series.map((id) => byId.get(id) ?? null);
    },
    frames(params) {
      if (!viewer.isShowing) return { total: 0, first: 0, cursor: -1, rows: [] };
      if (params.mode === 'byId') return monitorFor(params).call('framesById', timed(params));
      return viewer.reportingDamage(viewer.history.call('framesInOrder', timed(params)));
    },
    busReports: (params) => (viewer.isShowing ? monitorFor(params).call('busReports', timed(params)) : []),
    busHealth: (params) => (viewer.isShowing ? monitorFor(params).call('busHealth', timed(params)) : []),
    messageState: (params) => (viewer.isShowing ? monitorFor(params).call('messageState', timed(params)) : null),

    // An engine that ends takes its feeds with it.
    subscribe: (params) => viewer.engine?.call('subscribe', timed({ ...params, at: null })).catch(() => null) ?? null,
    liveUpdate: (params) => viewer.engine?.call('liveUpdate', params).catch(() => null) ?? null,

    traces: (params) =>
      viewer.isShowing
        ? viewer.reportingDamage(viewer.history.call('traces', viewer.withWholePath(params)))
        : params.series.map(() => ({ time: new Float64Array(), value: new Float64Array() })),
    statistics: (params) =>
      viewer.isShowing ? viewer.history.call('statistics', params) : params.series.map(() => null),
    histogram: (params) => (viewer.isShowing ? viewer.history.call('histogram', params) : null),
    pairs: (params) => (viewer.isShowing ? viewer.history.call('pairs', params) : null),
    bitActivity: (params) => (viewer.isShowing ? viewer.history.call('bitActivity', timed(params)) : null),
    laps: (params) =>
      viewer.isShowing ? viewer.reportingDamage(viewer.history.call('laps', viewer.withWholePath(params))) : null,
    compareLaps: (params) =>
      viewer.isShowing ? viewer.history.call('compareLaps', viewer.withWholePath(params)) : null,
    lineAt: (params) => viewer.history.call('lineAt', params),
    episodes: () =>
      viewer.timeline
        ? viewer.history.call('episodes', { end: viewer.timeline.end })
        : { alarms: [], faults: [], alarmCounts: new Map(), progress: 1 },
    faults: (params) =>
      viewer.timeline && viewer.history.call('faults', { ...timed(params), end: viewer.timeline.end }),
    storedDefinitions: () => viewer.history.call('storedDefinitions'),
    events: () => (viewer.isShowing ? viewer.history.call('events') : []),
    activity: (params) =>
      viewer.isShowing
        ? viewer.history.call('activity', params)
        : { ...params, frames: new Float64Array(), errors: new Float64Array(), isRough: false },
    find: (params) => (viewer.isShowing ? viewer.reportingDamage(viewer.history.call('find', timed(params))) : null),
    annotations: () => (viewer.isShowing ? viewer.history.call('annotations') : { markers: [], notes: '' }),
  } satisfies Partial<Handlers>;
}
