import { LRUCache } from 'lru-cache';
import { addLoss, noLosses, type Losses, type RecordingEvent } from '../../shared/api/events';
import type { Params } from '../../shared/api/requests';
import type { FramePage, Trace } from '../../shared/api/results';
import type { Catalog } from '../../shared/catalog/model';
import { FrameDecoder } from '../../shared/codec/frame-decoder';
import { loadCatalog } from '../../shared/dialects/load-catalog';
import { monitorQueries, type MonitorQueries } from '../../shared/series/monitor-queries';
import { SeriesDecoder } from '../../shared/series/series-decoder';
import { RecordingReader } from '../recording/reader';
import { FrameList } from './frame-list';
import { Playhead } from './playhead';
import { Traces } from './traces';

export interface Overview extends Losses {
  epoch: number | null;
  start: number;
  end: number;
  frames: number;
  eventCount: number;
}

export interface HistoryService extends MonitorQueries {
  /** Without `own`, or if the recording holds no definitions, `catalog` decodes it. */
  open(params: { path: string; live: boolean; catalog: Catalog; own: boolean }): Overview;
  close(): void;
  framesInOrder(params: Params<'frames'> & { at: number }): FramePage;
  traces(params: Params<'traces'>): Trace[];
  events(): RecordingEvent[];
  /** Frames in the damaged blocks that were met so far. */
  damagedFrames(): number;
}

const MOST_EVENTS = 1000;
const MOST_FILTERS = 4;

/** A recording with the definitions that decode it, and all that was worked out from the two. */
class Decoded {
  readonly playhead: Playhead;
  readonly traces: Traces;
  readonly lists: LRUCache<string, FrameList>;

  constructor(
    readonly reader: RecordingReader,
    readonly live: boolean,
    catalog: Catalog,
  ) {
    const decoder = new SeriesDecoder(new FrameDecoder(catalog, reader.buses));
    this.playhead = new Playhead(reader, decoder);
    this.traces = new Traces(reader, decoder);
    this.lists = new LRUCache({
      max: MOST_FILTERS,
      memoMethod: (filter) => new FrameList(reader, decoder.frames, filter),
    });
  }
}

/** Runs in a worker of its own, and only reads: no query, however long, can hold up recording. */
export function createHistory(): HistoryService {
  let opened: Decoded | undefined;
  const current = (): Decoded => {
    if (!opened) throw new Error('No recording is open.');
    if (opened.live) opened.reader.refresh();
    return opened;
  };
  const close = (): void => {
    opened?.reader.close();
    opened = undefined;
  };

  return {
    open({ path, live, catalog, own }) {
      const reader = new RecordingReader(path);
      const files = own ? reader.definitionFiles() : [];
      close();
      opened = new Decoded(reader, live, files.length > 0 ? loadCatalog(files) : catalog);
      return {
        ...reader.events.reduce(addLoss, noLosses()),
        ...(reader.span ?? { start: 0, end: 0 }),
        epoch: reader.epoch,
        frames: reader.rowCount,
        eventCount: reader.events.length,
      };
    },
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
    damagedFrames: () => opened?.reader.damagedFrames ?? 0,
  };
}
