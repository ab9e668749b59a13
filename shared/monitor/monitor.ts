import type { Reading, SeriesInfo } from '../api/results';
import type { FrameBatch } from '../can/batch';
import type { Frame } from '../can/frame';
import { streamIdentity, streamKey, StreamMap } from '../can/stream';
import type { Message, Signal } from '../catalog/model';
import { templateText } from '../catalog/template';
import { formatSample } from '../codec/format-value';
import { stateOf } from '../codec/states';
import { beat, declaredPeriod, firstBeat, isOverdue, type Cadence } from '../series/cadence';
import {
  declaredSeries,
  infoOf,
  type BusSeries,
  type SampleVisitor,
  type SeriesDecoder,
} from '../series/series-decoder';
import { idOnBus, isNamedSeries, SENT_SUFFIX, splitAtBus } from '../series/series-id';
import { Traffic } from './traffic';

// Frames past these limits are still recorded, listed in order and exported.
export const MAX_STREAMS = 16_384;
export const MAX_SERIES_OF_MESSAGE = 4096;

interface Latest extends Cadence {
  info: BusSeries;
  message: Message;
  signal: Signal;
  value: number | bigint;
}

function measurementOf({ message, signal, value }: Latest): number {
  return stateOf(message, signal, value) === undefined ? Number(value) : NaN;
}

/** The latest frame of each stream and value of each series, after the first `row` frames of a recording. */
export class Monitor {
  row = 0;
  /** Whether a limit has kept a stream or series out. */
  isFull = false;
  readonly streams = new StreamMap<Traffic>();
  private readonly series = new Map<string, Latest>();
  private readonly seriesCounts = new Map<Message, number>();
  private time = 0;
  /** The window asks for the list several times a second, and a large one takes long to make. */
  private listed?: { state: string; list: readonly SeriesInfo[]; withData?: readonly SeriesInfo[] };

  constructor(readonly decoder: SeriesDecoder) {}

  /** Takes in frames `from` up to `to`. The caller moves `row`. */
  observe(batch: FrameBatch, from = 0, to = batch.count): void {
    for (let index = from; index < to; index++) this.observeFrame(batch, index, this.takeSample);
  }

  /** `visitor` must pass each sample on to `takeSample`. False if the frame is too short for its message. */
  observeFrame(batch: FrameBatch, index: number, visitor: SampleVisitor): boolean {
    this.time = batch.time[index]!;
    this.traffic(batch.bus[index]!, streamKey(batch.id[index]!, batch.flags[index]!))?.observe(batch, index);
    return this.decoder.visit(batch, index, visitor);
  }

  /** Takes from an old frame the values of the series that are `isWanted`, and nothing else. */
  recall(batch: FrameBatch, index: number, isWanted: (id: string) => boolean): void {
    this.time = batch.time[index]!;
    this.decoder.visit(batch, index, (info, ...sample) => void (isWanted(info.id) && this.takeSample(info, ...sample)));
  }

  traffic(bus: number, key: number): Traffic | undefined {
    let traffic = this.streams.get(bus, key);
    if (traffic) return traffic;
    const hasRoom = this.streams.size < MAX_STREAMS;
    this.isFull ||= !hasRoom;
    // A flood must not keep the car's own messages out. One of J1939 matches thousands of IDs, so those have a limit too.
    if (hasRoom || (this.streams.size < 2 * MAX_STREAMS && this.isDefined(bus, key)))
      this.streams.set(bus, key, (traffic = new Traffic()));
    return traffic;
  }

  /** Each stream, with its latest frame. */
  streamList(): { bus: number; key: number; traffic: Traffic; frame: Frame }[] {
    return [...this.streams].map(({ bus, key, value: traffic }) => ({ bus, key, traffic, frame: traffic.frame }));
  }

  reading(id: string, now: number): Reading | null {
    const latest = this.latestOf(id);
    if (!latest) return null;
    const { message, signal, value, time, period } = latest;
    const stale = isOverdue(period, now - time, declaredPeriod(message));
    if (stale && this.isOffPage(latest)) return null;
    return { text: formatSample(message, signal, value), value: measurementOf(latest), time, stale };
  }

  /** How a series has come, and its latest value, which is NaN for a state. */
  pastOf(id: string): (Cadence & { value: number }) | undefined {
    const latest = this.latestOf(id);
    return latest && { ...latest, value: measurementOf(latest) };
  }

  seriesList(): readonly SeriesInfo[] {
    const { frames, buses } = this.decoder;
    const state = `${buses.pairs} ${this.series.size}`;
    if (this.listed?.state === state) return this.listed.list;
    const all = new Map<string, SeriesInfo>();
    for (const message of frames.catalog.messages) {
      const splitBuses = buses.busesOfSplit([message], false);
      for (const info of declaredSeries({ messages: [message] })) {
        const onBuses = splitBuses.map((bus) => ({ ...info, id: idOnBus(info.id, bus), plainId: info.id, bus }));
        for (const declared of onBuses.length > 0 && !isNamedSeries(info.id) ? onBuses : [info])
          all.set(declared.id, declared);
      }
    }
    for (const [id, { info }] of this.series) all.set(id, infoOf(info));
    this.listed = { state, list: [...all.values()] };
    return this.listed.list;
  }

  /** Those that have had a value. */
  seriesWithData(): readonly SeriesInfo[] {
    const list = this.seriesList();
    return (this.listed!.withData ??= list.filter(({ id }) => this.series.has(id)));
  }

  /** Gives the series of messages that have turned up on a second bus the name of their own bus. */
  followSplits(): void {
    for (const [id, latest] of [...this.series]) {
      const { info, message } = latest;
      if (id === info.fullId || !this.decoder.buses.isSplit(message, info.sent)) continue;
      latest.info = { ...info, id: info.fullId };
      this.series.delete(id);
      this.series.set(info.fullId, latest);
    }
  }

  /** An id may name its bus also where no other bus has the message. */
  private latestOf(id: string): Latest | undefined {
    const latest = this.series.get(id) ?? this.series.get(splitAtBus(id)?.plainId ?? id);
    return latest && (latest.info.id === id || latest.info.fullId === id) ? latest : undefined;
  }

  private isDefined(bus: number, key: number): boolean {
    const { id, flags } = streamIdentity(key);
    return this.decoder.frames.messageOf(this.time, bus, id, flags) !== undefined;
  }

  /** Whether its message has come since, on another page. Pages that take turns keep their values meanwhile. */
  private isOffPage({ info, message, signal, time }: Latest): boolean {
    for (let page = signal.presentWhen; page; page = message.signals[page.multiplexer]!.presentWhen) {
      const { multiplexer } = page;
      const path = message.channels.find(({ signals }) => signals[0] === multiplexer)?.path ?? [];
      if ((this.latestOf(idOnBus(templateText(path) + (info.sent ? SENT_SUFFIX : ''), info.bus))?.time ?? time) > time)
        return true;
    }
    return false;
  }

  readonly takeSample: SampleVisitor = (info, decoder, index) => {
    const { message } = decoder;
    const signal = message.signals[index]!;
    const value = decoder.exactValue(index);
    const latest = this.series.get(info.id);
    if (latest) {
      beat(latest, this.time);
      latest.info = info;
      latest.message = message;
      latest.signal = signal;
      latest.value = value;
      return;
    }
    const count = this.seriesCounts.get(message) ?? 0;
    if (count >= MAX_SERIES_OF_MESSAGE) return void (this.isFull = true);
    this.seriesCounts.set(message, count + 1);
    this.series.set(info.id, firstBeat(this.time, { info, message, signal, value }));
  };
}
