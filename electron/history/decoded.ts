import { LRUCache } from 'lru-cache';
import { parseBitSeries } from '../../shared/analysis/bit-series';
import { FaultLog } from '../../shared/analysis/fault-log';
import { extendCatalog, extendEras } from '../../shared/analysis/extend-catalog';
import { mathSeries } from '../../shared/analysis/math-series';
import type { Episodes, FaultRow } from '../../shared/api/analysis';
import type { Reading } from '../../shared/api/results';
import { rebound, type Bindings, type BoundBus } from '../../shared/catalog/binding';
import { FrameDecoder } from '../../shared/codec/frame-decoder';
import type { Monitor } from '../../shared/monitor/monitor';
import { SeriesDecoder } from '../../shared/series/series-decoder';
import type { Analysis } from '../../shared/workspace/workspace';
import type { StoredDefinitions } from '../definitions/stored';
import type { RecordingReader } from '../recording/reader';
import { addSummariesToFile } from '../recording/summaries';
import { AlarmLog, MOST_EPISODES } from './alarm-log';
import { BusScan } from './bus-scan';
import { Density } from './density';
import { Finder } from './finder';
import { FrameList } from './frame-list';
import { LapQueries } from './laps/lap-queries';
import { Playhead } from './playhead';
import { SampleStore } from './sample-store';
import { Scan } from './scan';
import { framesOfMessages, indexOfPlace } from './select-frames';
import { SeriesQueries } from './series-queries';
import { SummaryStore } from './summary-store';

const MOST_FILTERS = 4;

export interface DecodedOptions extends Omit<StoredDefinitions, 'drift'> {
  readonly live: boolean;
  readonly bindings: Bindings;
  readonly analysis: Analysis;
}

/** A recording with the definitions that decode it, and all that was worked out from the two. */
export class Decoded {
  readonly decoder: SeriesDecoder;
  /** These five go by the names of series, and are made again when a message turns up on a second bus. */
  playhead!: Playhead;
  series!: SeriesQueries;
  finder!: Finder;
  alarms!: AlarmLog;
  laps!: LapQueries;
  readonly density: Density;
  readonly lists: LRUCache<string, FrameList>;
  private readonly busScan: BusScan;
  private readonly faults: FaultLog;
  private readonly faultScan: Scan;
  private readonly buses: BoundBus[] = [];

  constructor(
    readonly reader: RecordingReader,
    readonly options: DecodedOptions,
  ) {
    const { catalog, earlier, analysis } = options;
    const frames = new FrameDecoder(extendCatalog(catalog, analysis), this.buses, extendEras(earlier, analysis));
    this.decoder = new SeriesDecoder(frames);
    this.busScan = new BusScan(reader, this.decoder.buses);
    this.density = new Density(reader);
    this.lists = new LRUCache({ max: MOST_FILTERS, memoMethod: (filter) => new FrameList(reader, frames, filter) });
    this.faults = new FaultLog(this.decoder, analysis.faults);
    this.faultScan = new Scan(reader, (slice, place) => {
      if (this.faults.messages.size === 0) return;
      const block = framesOfMessages(reader, slice, frames, this.faults.messages);
      this.faults.feed(block, indexOfPlace(block, place));
    });
    this.followRecording();
    this.startQueries();
  }

  refresh(): this {
    if (this.options.live && this.followRecording()) this.startQueries();
    return this;
  }

  monitorAt(time: number): Monitor {
    return this.playhead.monitorAt(this.playhead.rowsUntil(time));
  }

  readings(series: readonly string[], at: number): (Reading | null)[] {
    const isDerived = (id: string): boolean => (this.series.store.channelOf(id) ?? parseBitSeries(id)) !== undefined;
    const derived = this.series.readings(series.filter(isDerived), at);
    let monitor: Monitor | undefined;
    return series.map((id) => (isDerived(id) ? derived.shift()! : (monitor ??= this.monitorAt(at)).reading(id, at)));
  }

  /** Checks on until the `deadline`. `end` is the timeline's. */
  episodes(end: number, deadline?: number): Episodes {
    const progress = Math.min(this.alarms.scan.goOn(deadline), this.faultScan.goOn(deadline));
    const hasSilence = this.options.live && progress === 1 && this.reader.rowCount > 0;
    const faults = this.faults.episodes(end, MOST_EPISODES);
    return { ...this.alarms.episodes(hasSilence ? end : undefined), faults, progress };
  }

  faultRows(at: number, end: number, columns: number, deadline?: number): FaultRow[] | null {
    if (this.faultScan.goOn(deadline) < 1) return null;
    const start = this.options.live ? 0 : (this.reader.span?.start ?? 0);
    return this.faults.rows(at, start, end, columns);
  }

  /** So that the next opening plots at once. What was decoded from a damaged file is not kept, or its damage would go unseen. */
  storeSummaries(): void {
    const { reader } = this;
    if (reader.damagedFrames === 0 && !reader.damage)
      addSummariesToFile(reader.path, this.series.summaries.takeLearned());
  }

  /** Returns whether the names of series have changed. */
  private followRecording(): boolean {
    const { reader, options } = this;
    if (options.live) reader.refresh();
    this.buses.splice(0, Infinity, ...reader.buses.map((bus) => rebound(bus, options.bindings)));
    return this.decoder.buses.canSplit && this.busScan.goOn();
  }

  private startQueries(): void {
    const { reader, decoder } = this;
    const { analysis } = this.options;
    this.playhead = new Playhead(reader, decoder);
    this.series = new SeriesQueries(new SampleStore(reader, decoder, analysis.math), new SummaryStore(reader, decoder));
    this.finder = new Finder(reader, decoder, this.playhead, this.series.store);
    this.alarms = new AlarmLog(reader, decoder, analysis);
    const atEnd = (): Monitor => this.playhead.monitorAt(reader.rowCount);
    const known = {
      list: () => [...atEnd().seriesList(), ...analysis.math.map(mathSeries)],
      hasData: (id: string) => atEnd().pastOf(id) !== undefined,
    };
    this.laps = new LapQueries(this.series.store, known, this.options.live);
  }
}
