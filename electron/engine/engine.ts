import { withCells } from '../../shared/analysis/indexed';
import type { AlarmStatus } from '../../shared/api/analysis';
import type { RecordingEvent } from '../../shared/api/events';
import type { FrameBatch } from '../../shared/can/batch';
import type { BoundBus } from '../../shared/catalog/binding';
import { EMPTY_CATALOG } from '../../shared/catalog/model';
import { FrameDecoder } from '../../shared/codec/frame-decoder';
import { loadCatalog } from '../../shared/dialects/load-catalog';
import type { DefinitionFile } from '../../shared/dialects/source-file';
import { Monitor } from '../../shared/series/monitor';
import { monitorQueries, type MonitorQueries } from '../../shared/series/monitor-queries';
import { SeriesDecoder } from '../../shared/series/series-decoder';
import { NO_ANALYSIS, type Analysis } from '../../shared/workspace/workspace';
import { fileError, withFile } from '../file-errors';
import { AlarmLog } from '../history/alarm-log';
import { Playhead } from '../history/playhead';
import type { Annotation } from '../recording/annotations';
import { RecordingReader } from '../recording/reader';
import { RecordingWriter } from '../recording/writer';
import { AlarmBoard } from './alarm-board';

export interface Delivery {
  readonly now: number;
  readonly batch: FrameBatch;
  readonly events: readonly RecordingEvent[];
  /** All buses so far, when one is new or is bound anew. */
  readonly buses?: readonly BoundBus[];
}

export interface Progress {
  readonly frames: number;
  readonly bytes: number;
  readonly events: number;
  readonly isMonitorFull: boolean;
  readonly alarms: readonly AlarmStatus[];
  /** When an alarm is due, unless frames come. */
  readonly wakeAt: number;
}

export interface Receipt extends Progress {
  /** Why the batch could not be written. */
  readonly problem: string | null;
  /** How many of its frames were too short for their message. */
  readonly shortFrames: number;
}

export interface EngineService extends MonitorQueries {
  start(params: { path: string; epoch: number }): void;
  setDefinitions(files: readonly DefinitionFile[]): void;
  setAnalysis(analysis: Analysis): void;
  acknowledge(params: { name?: string }): void;
  /** After a binding has changed. */
  decodeAnew(): void;
  take(delivery: Delivery): Receipt;
  annotate(change: Annotation): void;
  finish(): void;
}

const SEAL_EVERY_MS = 10_000;
const CHECKPOINT_EVERY_MS = 3000;

/** Runs in the engine worker: it records each batch first, and then decodes it. */
export function createEngine(): EngineService {
  const buses: BoundBus[] = [];
  const unwrittenEvents: RecordingEvent[] = [];
  const alarms = new AlarmBoard((event) => unwrittenEvents.push(event));
  let [catalog, analysis] = [EMPTY_CATALOG, NO_ANALYSIS];
  let busesAreWritten = true;
  let eventCount = 0;
  let monitor = new Monitor(new SeriesDecoder(new FrameDecoder(EMPTY_CATALOG, buses)));
  let path: string;
  let writer: RecordingWriter;
  let timers: NodeJS.Timeout[] = [];

  const regularly = (work: () => void, everyMs: number): NodeJS.Timeout =>
    setInterval(() => {
      try {
        work();
      } catch {
        // Nothing is lost: the frames stay in the tail, and the next batch reports what ails the disk.
      }
    }, everyMs);

  /** The frames go last, so that a failure means that exactly this batch is lost. */
  function write(batch: FrameBatch): void {
    if (!busesAreWritten) writer.setBuses(buses);
    busesAreWritten = true;
    for (; unwrittenEvents[0]; unwrittenEvents.shift(), eventCount++) writer.addEvent(unwrittenEvents[0]);
    writer.append(batch);
  }

  function decodeAnew(): void {
    const reader = new RecordingReader(path);
    try {
      const decoder = new SeriesDecoder(new FrameDecoder(withCells(catalog, analysis.indexed), buses));
      monitor = new Playhead(reader, decoder).monitorAt(reader.rowCount);
      // From the start, so that an integral is what its plot shows.
      const log = new AlarmLog(reader, decoder, analysis);
      log.scan.goOn();
      alarms.use(log.evaluator);
    } finally {
      reader.close();
    }
  }

  return {
    start(params) {
      path = params.path;
      writer = new RecordingWriter(path, params.epoch);
      timers = [
        regularly(() => writer.seal(), SEAL_EVERY_MS),
        regularly(() => writer.checkpoint(), CHECKPOINT_EVERY_MS),
      ];
    },

    setDefinitions(files) {
      catalog = loadCatalog(files);
      decodeAnew();
      if (files.length > 0) writer.addDefinitions(files);
    },

    setAnalysis(changed) {
      analysis = changed;
      decodeAnew();
    },

    decodeAnew,
    acknowledge: ({ name }) => alarms.acknowledge(name),

    take(delivery) {
      if (delivery.buses) {
        buses.splice(0, Infinity, ...delivery.buses);
        busesAreWritten = false;
      }
      unwrittenEvents.push(...delivery.events);
      let problem = null;
      try {
        write(delivery.batch);
      } catch (error) {
        problem = fileError('write', path, error).message;
      }
      const shortFrames = monitor.observe(delivery.batch);
      alarms.take(delivery.batch, delivery.now);
      return {
        frames: writer.rowCount,
        bytes: writer.byteSize,
        events: eventCount,
        shortFrames,
        isMonitorFull: monitor.isFull,
        alarms: alarms.list,
        // The events of alarms are written with the next delivery.
        wakeAt: unwrittenEvents.length > 0 ? delivery.now : alarms.wakeAt,
        problem,
      };
    },

    annotate: (change) => withFile('write', path, () => writer.annotate([change])),

    finish() {
      timers.forEach(clearInterval);
      writer.close();
    },

    ...monitorQueries(() => monitor),
  };
}
