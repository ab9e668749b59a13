import { LRUCache } from 'lru-cache';
import { addLoss, noLosses, type Losses, type RecordingEvent } from '../../shared/api/events';
import type { Params, Result } from '../../shared/api/requests';
import type { FramePage, Trace } from '../../shared/api/results';
import type { DefinitionSource, StoredStatus } from '../../shared/api/status';
import { rebound, type Bindings, type BoundBus } from '../../shared/catalog/binding';
import { changesBetween, summariseConflicts } from '../../shared/catalog/changes';
import { EMPTY_CATALOG, type Catalog } from '../../shared/catalog/model';
import { FrameDecoder, type Era } from '../../shared/codec/frame-decoder';
import { loadCatalog } from '../../shared/dialects/load-catalog';
import type { DefinitionFile } from '../../shared/dialects/source-file';
import { monitorQueries, type MonitorQueries } from '../../shared/series/monitor-queries';
import { declaredSeries, SeriesDecoder } from '../../shared/series/series-decoder';
import { definitionsInUse } from '../definitions/stored';
import { annotateFile, type Annotation } from '../recording/annotations';
import { RecordingReader } from '../recording/reader';
import { Density } from './density';
import { Finder } from './finder';
import { FrameList } from './frame-list';
import { Playhead } from './playhead';
import { Traces } from './traces';

export interface Overview extends Losses {
  epoch: number | null;
  start: number;
  end: number;
  frames: number;
  eventCount: number;
  stored: StoredStatus | null;
}

export interface Decoding {
  /** It counts for a finished recording that holds definitions. */
  readonly source: DefinitionSource;
  /** They overrule the recording's. */
  readonly bindings: Bindings;
}

export interface HistoryService extends MonitorQueries {
  /** Those on disk. They count from the next `open`. */
  setDefinitions(files: readonly DefinitionFile[]): void;
  /** In place of `seriesList` while nothing is open. */
  declaredSeries(params: { known: number }): Result<'seriesList'>;
  open(params: { path: string; live: boolean } & Decoding): Overview;
  storedDefinitions(): Result<'storedDefinitions'>;
  close(): void;
  framesInOrder(params: Params<'frames'> & { at: number }): FramePage;
  traces(params: Params<'traces'>): Trace[];
  events(): RecordingEvent[];
  activity(params: Params<'activity'>): Result<'activity'>;
  find(params: Params<'find'> & { at: number }): Result<'find'>;
  annotations(): Result<'annotations'>;
  /** For any recording but the one that the engine writes. */
  annotate(params: { path: string; change: Annotation }): void;
  /** Frames in the damaged blocks that were met so far. */
  damagedFrames(): number;
}

const MOST_EVENTS = 1000;
const MOST_FILTERS = 4;

/** A recording with the definitions that decode it, and all that was worked out from the two. */
class Decoded {
  readonly playhead: Playhead;
  readonly traces: Traces;
  readonly density: Density;
  readonly finder: Finder;
  readonly lists: LRUCache<string, FrameList>;
  private readonly buses: BoundBus[] = [];

  constructor(
    readonly reader: RecordingReader,
    private readonly live: boolean,
    { catalog, earlier }: { catalog: Catalog; earlier: readonly Era[] },
    private readonly bindings: Bindings,
  ) {
    const decoder = new SeriesDecoder(new FrameDecoder(catalog, this.buses, earlier));
    this.playhead = new Playhead(reader, decoder);
    this.traces = new Traces(reader, decoder);
    this.density = new Density(reader);
    this.finder = new Finder(reader, decoder, this.playhead);
    this.lists = new LRUCache({
      max: MOST_FILTERS,
      memoMethod: (filter) => new FrameList(reader, decoder.frames, filter),
    });
  }

  refresh(): this {
    if (this.live) this.reader.refresh();
    this.buses.splice(0, Infinity, ...this.reader.buses.map((bus) => rebound(bus, this.bindings)));
    return this;
  }
}

/** Runs in a worker of its own, so that no query, however long, can hold up recording. */
export function createHistory(): HistoryService {
  let catalog = EMPTY_CATALOG;
  let opened: Decoded | undefined;
  let stored: Result<'storedDefinitions'> = null;
  const current = (): Decoded => {
    if (!opened) throw new Error('No recording is open.');
    return opened.refresh();
  };
  const close = (): void => {
    opened?.reader.close();
    opened = undefined;
    stored = null;
  };

  return {
    setDefinitions(files) {
      catalog = loadCatalog(files);
    },
    declaredSeries({ known }) {
      const declared = declaredSeries(catalog);
      return declared.length > known ? declared : null;
    },
    open({ path, live, source, bindings }) {
      const reader = new RecordingReader(path);
      const sets = live ? [] : reader.definitionSets();
      close();
      const { inUse, own, ...decoding } = definitionsInUse(sets, catalog, source);
      const changes = own && catalog.messages.length > 0 ? changesBetween(own.catalog, catalog) : [];
      stored = own ? { catalog: own.catalog, changes } : null;
      opened = new Decoded(reader, live, decoding, bindings);
      return {
        ...reader.events.reduce(addLoss, noLosses()),
        ...(reader.span ?? { start: 0, end: 0 }),
        epoch: reader.epoch,
        frames: reader.rowCount,
        eventCount: reader.events.length,
        stored: own ? { inUse, sets: sets.length, drift: own.drift, conflicts: summariseConflicts(changes) } : null,
      };
    },
    storedDefinitions: () => stored,
    close,
    ...monitorQueries((time) => {
      const { playhead } = current();
      return playhead.monitorAt(playhead.rowsUntil(time));
    }),
    framesInOrder({ at, filter, first, count }) {
      const { playhead, lists } = current();
      return lists.memo(filter).page(playhead.rowsUntil(at), first, count);
    },
    traces: (params) => current().traces.query(params),
    events: () => current().reader.events.slice(-MOST_EVENTS),
    activity: (params) => current().density.query(params),
    find: (params) => current().finder.find(params),
    annotations: () => current().reader.annotations(),
    annotate: ({ path, change }) => annotateFile(path, change),
    damagedFrames: () => opened?.reader.damagedFrames ?? 0,
  };
}
