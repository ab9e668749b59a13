import { setImmediate } from 'node:timers/promises';
import { addLoss, noLosses, type Losses, type RecordingEvent } from '../../shared/api/events';
import type { Params, Result } from '../../shared/api/requests';
import type { FramePage, SeriesInfo, Trace } from '../../shared/api/results';
import type { DefinitionSource, StoredStatus } from '../../shared/api/status';
import type { Bindings } from '../../shared/catalog/binding';
import { changesBetween, summariseConflicts } from '../../shared/catalog/changes';
import { EMPTY_CATALOG } from '../../shared/catalog/model';
import { loadCatalog } from '../../shared/dialects/load-catalog';
import type { DefinitionFile } from '../../shared/dialects/source-file';
import { monitorQueries, partOfList, type MonitorQueries } from '../../shared/monitor/monitor-queries';
import { declaredSeries } from '../../shared/series/series-decoder';
import type { Analysis } from '../../shared/workspace/workspace';
import { definitionsInUse } from '../definitions/stored';
import { annotateFile, type Annotation } from '../recording/annotations';
import { closeOnFailure } from '../files/closing';
import { isImportedLog } from '../recording/library';
import { RecordingReader } from '../recording/reader';
import { bitActivity } from './bit-activity';
import { Decoded } from './decoded';
import { OtherRuns } from './other-runs';

export interface Overview extends Losses {
  epoch: number | null;
  start: number;
  end: number;
  frames: number;
  eventCount: number;
  stored: StoredStatus | null;
  damage?: string;
  warnings: string[];
  isOfCopy: boolean;
}

export interface Decoding {
  /** It counts for a finished recording that holds definitions. */
  readonly source: DefinitionSource;
  /** They overrule the recording's. */
  readonly bindings: Bindings;
  readonly analysis: Analysis;
}

export interface HistoryService extends MonitorQueries {
  /** Those on disk. They count from the next `open`. */
  setDefinitions(files: readonly DefinitionFile[]): void;
  /** In place of `seriesList` while nothing is open. */
  declaredSeries(params: Params<'seriesList'>): Result<'seriesList'>;
  open(params: { path: string; live: boolean } & Decoding): Overview;
  storedDefinitions(): Result<'storedDefinitions'>;
  close(): void;
  framesInOrder(params: Params<'frames'> & { at: number }): FramePage;
  /** Here and in the other methods, a `recording` is a whole path. */
  traces(params: Params<'traces'>): Trace[];
  statistics(params: Params<'statistics'>): Result<'statistics'>;
  histogram(params: Params<'histogram'>): Result<'histogram'>;
  pairs(params: Params<'pairs'>): Result<'pairs'>;
  bitActivity(params: Params<'bitActivity'> & { at: number }): Result<'bitActivity'>;
  laps(params: Params<'laps'>): Result<'laps'>;
  compareLaps(params: Params<'compareLaps'>): Result<'compareLaps'>;
  lineAt(params: Params<'lineAt'>): Result<'lineAt'>;
  /** `end` is the timeline's. */
  episodes(params: { end: number }): Result<'episodes'>;
  faults(params: Params<'faults'> & { at: number; end: number }): Result<'faults'>;
  /** So that their files can be moved. */
  closeOtherRuns(): void;
  /** Works between other calls until seeks are exact. True if earlier answers may have lacked a series. */
  settle(): Promise<boolean>;
  events(): RecordingEvent[];
  activity(params: Params<'activity'>): Result<'activity'>;
  find(params: Params<'find'> & { at: number }): Result<'find'>;
  annotations(): Result<'annotations'>;
  /** For any recording but the one that the engine writes. */
  annotate(params: { path: string; change: Annotation }): void;
  /** The frames in the damaged blocks that were met so far, and the new warnings about other runs. */
  findings(): { damaged: number; warnings: string[] };
}

const MOST_EVENTS = 1000;
/** Panels wait while a recording is checked, so that pauses this often. */
const TURN_MS = 40;

/** Runs in a worker of its own, so that no query, however long, can hold up recording. */
export function createHistory(): HistoryService {
  let catalog = EMPTY_CATALOG;
  let declared: SeriesInfo[] | undefined;
  let opened: Decoded | undefined;
  let stored: Result<'storedDefinitions'> = null;
  const current = (): Decoded => {
    if (!opened) throw new Error('No recording is open.');
    return opened.refresh();
  };
  const others = new OtherRuns();
  const run = (path: string | undefined): Decoded => (path === undefined ? current() : others.open(path, current()));
  const close = (): void => {
    others.close();
    if (opened && isImportedLog(opened.reader.path)) opened.storeSummaries();
    opened?.reader.close();
    opened = undefined;
    stored = null;
  };

  return {
    setDefinitions(files) {
      catalog = loadCatalog(files);
      declared = undefined;
    },
    declaredSeries: (params) => (params.withData ? null : partOfList((declared ??= declaredSeries(catalog)), params)),
    open({ path, live, source, bindings, analysis }) {
      const reader = new RecordingReader(path);
      const sets = live ? [] : closeOnFailure(reader, () => reader.definitionSets());
      close();
      const { inUse, own, ...decoding } = closeOnFailure(reader, () => definitionsInUse(sets, catalog, source));
      opened = closeOnFailure(reader, () => new Decoded(reader, { ...decoding, live, bindings, analysis }));
      const changes = own && catalog.messages.length > 0 ? changesBetween(own.catalog, catalog) : [];
      stored = own ? { catalog: own.catalog, changes } : null;
      return {
        ...reader.events.reduce(addLoss, noLosses()),
        ...(reader.span ?? { start: 0, end: 0 }),
        epoch: reader.epoch,
        frames: reader.rowCount,
        damage: reader.damage,
        warnings: reader.warnings,
        isOfCopy: reader.isOfCopy,
        eventCount: reader.events.length,
        stored: own ? { inUse, sets: sets.length, drift: own.drift, conflicts: summariseConflicts(changes) } : null,
      };
    },
    storedDefinitions: () => stored,
    close,
    async settle() {
      let turns = 0;
      while (opened?.playhead.settle()) await setImmediate(turns++);
      return turns > 0;
    },
    closeOtherRuns: () => others.close(),
    ...monitorQueries((time) => current().monitorAt(time)),
    readings: ({ series, at, recording }) => run(recording).readings(series, at),
    framesInOrder({ at, filter, first, count }) {
      const { playhead, lists } = current();
      return lists.memo(filter).page(playhead.rowsUntil(at), first, count);
    },
    traces: (params) => run(params.recording).series.traces(params),
    statistics: ({ series, range }) => current().series.statistics(series, range),
    histogram: (params) => current().series.histogram(params),
    pairs: (params) => current().series.pairs(params),
    bitActivity: (params) => bitActivity(current().reader, params),
    laps: ({ settings, recording }) => run(recording).laps.table(settings, performance.now() + TURN_MS),
    compareLaps({ settings, lap, referenceLap, recording }) {
      const reference = run(recording).laps;
      return opened!.laps.compare(settings, lap, reference, referenceLap);
    },
    lineAt: ({ settings, time }) => current().laps.lineAt(settings, time),
    episodes: ({ end }) => current().episodes(end, performance.now() + TURN_MS),
    faults: ({ at, end, columns }) => current().faultRows(at, end, columns, performance.now() + TURN_MS),
    events: () => current().reader.events.slice(-MOST_EVENTS),
    activity: (params) => current().density.query(params),
    find: (params) => current().finder.find(params),
    annotations: () => current().reader.annotations(),
    annotate: ({ path, change }) => annotateFile(path, change),
    findings: () => ({ damaged: opened?.reader.damagedFrames ?? 0, warnings: others.takeWarnings() }),
  };
}
