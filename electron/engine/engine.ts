import { setImmediate } from 'node:timers/promises';
import { extendCatalog } from '../../shared/analysis/extend-catalog';
import type { AlarmStatus, FaultsStatus } from '../../shared/api/analysis';
import type { RecordingEvent } from '../../shared/api/events';
import type { Handlers, Params, Result } from '../../shared/api/requests';
import type { FrameBatch } from '../../shared/can/batch';
import type { BoundBus } from '../../shared/catalog/binding';
import { EMPTY_CATALOG, type Catalog, type Message } from '../../shared/catalog/model';
import { FrameDecoder } from '../../shared/codec/frame-decoder';
import type { DefinitionFile } from '../../shared/dialects/source-file';
import { monitorQueries, type MonitorQueries } from '../../shared/monitor/monitor-queries';
import { SeriesDecoder } from '../../shared/series/series-decoder';
import { NO_ANALYSIS, type Analysis } from '../../shared/workspace/workspace';
import type { Annotation } from '../recording/annotations';
import { RecordingReader } from '../recording/reader';
import { AlarmBoard } from './alarm-board';
import { FaultBoard } from './fault-board';
import { LiveValues } from './live-values';
import { Recorder } from './recorder';

interface Delivery {
  readonly now: number;
  /** What cannot be written now never will be. */
  readonly isLast?: boolean;
  readonly batch: FrameBatch;
  readonly events: readonly RecordingEvent[];
  /** All buses so far, when one is new or is bound anew. */
  readonly buses?: readonly BoundBus[];
}

export interface Progress {
  /** Those that are written. */
  readonly frames: number;
  readonly bytes: number;
  readonly events: number;
  readonly isMonitorFull: boolean;
  readonly alarms: readonly AlarmStatus[];
  readonly faults: FaultsStatus;
  /** When it has something to tell, even if no frame comes. */
  readonly wakeAt: number;
  /** Why frames may soon not be written. */
  readonly warning: string | null;
  /** Changes when the recording has been made again, and must be opened anew. */
  readonly generation: number;
}

interface Receipt extends Progress {
  /** Why frames are not being written. */
  readonly problem: string | null;
  /** How many it has given up since the last receipt. */
  readonly lostFrames: number;
  /** How many of the batch were too short for their message. */
  readonly shortFrames: number;
}

export interface EngineService extends MonitorQueries, Handlers<'liveUpdate'> {
  /** One that `resumes` is given the buses that the file's frames are of. Returns how many frames the file has. */
  start(params: { path: string; epoch: number; resumes?: readonly BoundBus[] }): number;
  /** The messages of a catalog's earlier pages. `setDefinitions` brings the last page. */
  addMessages(messages: readonly Message[]): void;
  /** `files` are stored in the recording. With `analysis`, the run is gone through once for both. */
  setDefinitions(params: { catalog: Catalog; files?: readonly DefinitionFile[]; analysis?: Analysis }): Promise<void>;
  setAnalysis(analysis: Analysis): Promise<void>;
  subscribe(params: Params<'subscribe'> & { at: number }): Result<'subscribe'>;
  acknowledge(params: Params<'acknowledge'>): void;
  /** After a binding has changed. */
  decodeAnew(): Promise<void>;
  take(delivery: Delivery): Receipt;
  annotate(change: Annotation): void;
  finish(): void;
}

/** So that trouble with the disk is told also while the buses are silent. */
const LONGEST_SILENCE_US = 1e6;
const INDEXING_TURN_MS = 20;

/** Runs in the engine worker: it records each batch first, and then decodes it. */
export function createEngine(): EngineService {
  const buses: BoundBus[] = [];
  const messagesAhead: Message[] = [];
  let catalog = EMPTY_CATALOG;
  let analysis = NO_ANALYSIS;
  let bytes = 0;
  /** Of the file that `live` has its past from. */
  let generationOfPast = 0;
  let recorder: Recorder;
  const alarms = new AlarmBoard((event) => recorder.addEvent(event));
  const faults = new FaultBoard();
  const live = new LiveValues(new SeriesDecoder(new FrameDecoder(EMPTY_CATALOG, buses)), alarms);

  /** `upcoming` is a batch that is not yet in the file. Its buses count for the names already. */
  function decodeAnew(upcoming?: FrameBatch, reader?: RecordingReader): void {
    const decoder = new SeriesDecoder(new FrameDecoder(extendCatalog(catalog, analysis), buses));
    if (upcoming) decoder.buses.noteFrames(upcoming);
    recorder.summariseWith(decoder);
    faults.watch(decoder, analysis.faults);
    generationOfPast = recorder.generation;
    live.decodeWith(decoder, analysis, recorder.problem ? undefined : (reader ?? new RecordingReader(recorder.path)));
  }

  /** Finding the blocks of a long run takes seconds. Meanwhile batches are recorded, and decoded as before the edit. */
  async function followEdit(): Promise<void> {
    if (recorder.problem) return decodeAnew();
    const { generation } = recorder;
    const reader = new RecordingReader(recorder.path);
    try {
      while (!reader.indexStreams(performance.now() + INDEXING_TURN_MS)) await setImmediate();
    } catch (error) {
      reader.close();
      throw error;
    }
    const isCurrent = generation === recorder.generation && !recorder.problem;
    if (!isCurrent) reader.close();
    decodeAnew(undefined, isCurrent ? reader : undefined);
  }

  /** When a message turns up on a second bus, its series get the names of their buses. */
  function followBuses(batch: FrameBatch): void {
    const { monitor } = live;
    const split = monitor.decoder.buses.noteFrames(batch);
    if (split.length === 0) return;
    if (live.isCatchingUp || alarms.hasMathOn(split)) return decodeAnew(batch);
    monitor.followSplits();
    recorder.summariseWith(monitor.decoder);
  }

  return {
    start({ path, epoch, resumes }) {
      recorder = new Recorder(path, epoch, resumes !== undefined);
      buses.push(...(resumes ?? []));
      return recorder.writer.rowCount;
    },

    addMessages: (messages) => void messagesAhead.push(...messages),

    setDefinitions({ catalog: lastPage, files = [], analysis: changed = analysis }) {
      catalog = { ...lastPage, messages: [...messagesAhead.splice(0), ...lastPage.messages] };
      analysis = changed;
      if (files.length > 0) recorder.addDefinitions(files);
      return followEdit();
    },

    setAnalysis(changed) {
      analysis = changed;
      return followEdit();
    },

    decodeAnew: followEdit,
    acknowledge({ name, onlyFaults }) {
      if (!onlyFaults) alarms.acknowledge(name);
      if (name === undefined) faults.acknowledge();
    },

    take({ now, batch, events, buses: allBuses, isLast }) {
      if (allBuses) {
        buses.splice(0, Infinity, ...allBuses);
        recorder.setBuses(allBuses);
      }
      if (live.lacksPast && !recorder.problem) decodeAnew();
      followBuses(batch);
      for (const event of events) recorder.addEvent(event);
      const summariser = recorder.append(batch);
      // Frames that wait for the disk, or a file that was made again, are not what a catch-up is reading.
      if (live.isCatchingUp && (recorder.problem || recorder.generation !== generationOfPast)) live.startWithoutPast();
      const shortFrames = live.take(batch, now, summariser);
      faults.take(batch);
      if (isLast) recorder.giveUp();

      const { writer, problem, warning, generation, lost: lostFrames } = recorder;
      recorder.lost = 0;
      if (!problem) bytes = writer.byteSize;
      return {
        frames: writer.rowCount,
        bytes,
        events: recorder.events,
        shortFrames,
        lostFrames,
        problem,
        warning,
        generation,
        isMonitorFull: live.monitor.isFull,
        alarms: alarms.list,
        faults: faults.statusAt(now),
        wakeAt: live.isCatchingUp ? now : Math.min(alarms.wakeAt, live.feeds.wakeAt, now + LONGEST_SILENCE_US),
      };
    },

    annotate: (change) => recorder.annotate(change),
    finish() {
      live.close();
      recorder.close();
    },

    ...monitorQueries(() => live.monitor),
    readings: ({ at, series }) => series.map((id) => live.reading(id, at)),
    subscribe: (params) => live.feeds.subscribe(params, params.at),
    liveUpdate: ({ feed }) => live.feeds.next(feed),
  };
}
