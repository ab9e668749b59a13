import { lengthAt } from '../../shared/can/batch';
import { carriesData, Flag } from '../../shared/can/frame';
import { streamIdentity, streamKey, StreamMap } from '../../shared/can/stream';
import { bytesNeeded } from '../../shared/codec/bit-runs';
import { Monitor } from '../../shared/monitor/monitor';
import { isPaged, type SeriesDecoder } from '../../shared/series/series-decoder';
import { RECENT_FRAMES, Traffic } from '../../shared/monitor/traffic';
import type { Block } from '../recording/block';
import type { RecordingReader } from '../recording/reader';
import type { BlockEntry, StreamHistory } from '../recording/stream-index';
import { Appearances } from './appearances';
import { framesAtStop } from './select-frames';

/** Enough to fill a stream's statistics, unless it is so slow that they lie in more than `MOST_STOPS` slices. */
const FRAMES_PLAYED = RECENT_FRAMES + 1;
const MOST_STOPS = 8;
const FEWEST_STOPS_OF_PAGES = 3;
/** What a seek may spend on looking for the pages of newly met streams. The rest is left to `goOn`. */
const EFFORT_OF_SEEK = 100_000;

/** What is played of one stream. */
interface Plan {
  readonly stream: StreamHistory;
  /** From this slice on, and but for `toSkip`, its frames are played whole. */
  readonly firstSlice: number;
  toSkip: number;
  /** Of frames before that, a series takes those from this slice on. */
  readonly recalled: Map<string, number>;
  /** Until a frame of this length has come, some of its series may have older values. */
  lengthAwaited: number;
  readonly seen: { count: number; first: number; last: number };
}

function play(block: Block, slice: number, plans: StreamMap<Plan>, monitor: Monitor): void {
  for (let frame = 0; frame < block.count; frame++) {
    const flags = block.flags[frame]!;
    const plan = plans.get(block.bus[frame]!, streamKey(block.id[frame]!, flags));
    if (!plan) continue;
    if (slice < plan.firstSlice) {
      if (plan.recalled.size > 0) monitor.recall(block, frame, (id) => (plan.recalled.get(id) ?? Infinity) <= slice);
      continue;
    }
    plan.seen.last = block.time[frame]!;
    if (plan.seen.count++ === 0) plan.seen.first = plan.seen.last;
    if (plan.toSkip-- > 0) continue;
    monitor.observe(block, frame, frame + 1);
    if (carriesData(flags) && lengthAt(block, frame) >= plan.lengthAwaited) plan.lengthAwaited = 0;
  }
}

/** Makes the monitor for the start of any slice from the last frames of each stream, and reads nothing else. */
export class Rewind {
  private readonly irregular = new Map<StreamHistory, Appearances>();
  /** For a stream of error frames, the count of each meaning before each stop. */
  private readonly errors = new Map<StreamHistory, { counter: Traffic; before: Map<string, number>[] }>();
  private irregularAtLastSeek = 0;

  constructor(
    private readonly reader: RecordingReader,
    private readonly decoder: SeriesDecoder,
  ) {}

  /** Until then, a series that came only long before a seek may be left out. */
  get isSettled(): boolean {
    return [...this.irregular.values()].every(({ isComplete }) => isComplete);
  }

  /** Returns whether it is settled now. */
  goOn(effort: number): boolean {
    const limit = this.reader.effort + effort;
    for (const appearances of this.irregular.values())
      while (!appearances.isComplete && this.reader.effort < limit) appearances.lookAtNext();
    return this.isSettled;
  }

  monitorBefore(slice: number): Monitor {
    const { reader } = this;
    const streams = slice > 0 ? reader.streams.filter(({ slices }) => slices[0]! < slice) : [];
    for (const stream of streams) if (this.lengthOfWhole(stream) === undefined) this.markIrregular(stream);
    if (this.irregular.size > this.irregularAtLastSeek) this.goOn(EFFORT_OF_SEEK);
    this.irregularAtLastSeek = this.irregular.size;

    const monitor = new Monitor(this.decoder);
    const [plans, blocks] = [new StreamMap<Plan>(), new Map<number, Set<BlockEntry>>()];
    for (const stream of streams) plans.set(stream.bus, stream.key, this.plan(stream, slice, monitor, blocks));
    for (const [index, entries] of [...blocks].sort(([a], [b]) => a - b))
      play(reader.read(reader.slices[index]!, [...entries]), index, plans, monitor);

    const doubtful = [...plans].filter(({ value }) => value.lengthAwaited > 0);
    for (const { value } of doubtful) this.markIrregular(value.stream);
    if (doubtful.length > 0) return this.monitorBefore(slice);
    for (const { bus, key, value } of plans) {
      const { count, first, last } = value.seen;
      if (last > first) monitor.traffic(bus, key)?.assumeRate(((count - 1) * 1e6) / (last - first));
    }
    monitor.row = reader.slices[slice]?.firstRow ?? 0;
    return monitor;
  }

  /** The length from which one frame gives all of a stream's series their values. Nothing if no frame does. */
  private lengthOfWhole({ bus, key }: StreamHistory): number | undefined {
    const { id, flags } = streamIdentity(key);
    const messages = this.decoder.frames.messagesOf(bus, id, flags);
    if (messages.every((message) => !message)) return 0;
    if (messages.length > 1 || isPaged(messages[0]!)) return undefined;
    // A named signal may lie past the end of its message.
    const { length, signals, channels } = messages[0]!;
    const named = channels.flatMap((channel) => (channel.source ? signals[channel.signals[0]!]! : []));
    return Math.max(length, ...named.map(bytesNeeded));
  }

  private markIrregular(stream: StreamHistory): void {
    if (!this.irregular.has(stream)) this.irregular.set(stream, new Appearances(this.reader, this.decoder, stream));
  }

  private plan(stream: StreamHistory, slice: number, monitor: Monitor, blocks: Map<number, Set<BlockEntry>>): Plan {
    const [last, appearances] = [stream.lastStopUpTo(slice - 1), this.irregular.get(stream)];
    const framesFrom = (stop: number): number => stream.totals[last]! - stream.framesBefore(stop);
    let first = Math.max(0, last + 1 - (appearances ? FEWEST_STOPS_OF_PAGES : 1));
    while (first > 0 && last - first + 1 < MOST_STOPS && framesFrom(first) < FRAMES_PLAYED) first--;

    const stops = new Set(Array.from({ length: last - first + 1 }, (_, step) => first + step));
    const recalled = new Map<string, number>();
    for (const [id, its] of appearances && appearances.known >= first ? appearances.lastUpTo(last) : []) {
      recalled.set(id, stream.slices[its[0]!]!);
      for (const stop of its) stops.add(stop);
    }
    for (const stop of stops) {
      const index = stream.slices[stop]!;
      blocks.set(index, (blocks.get(index) ?? new Set<BlockEntry>()).add(stream.blockAt(stop)));
    }

    const isErrors = streamIdentity(stream.key).flags === Flag.Error;
    const toSkip = appearances || isErrors ? 0 : Math.max(0, framesFrom(first) - FRAMES_PLAYED);
    const traffic = monitor.traffic(stream.bus, stream.key)!;
    traffic.count = stream.framesBefore(first) + toSkip;
    if (isErrors) traffic.errors = new Map(this.errorsBefore(stream, first));
    const lengthAwaited = appearances || traffic.count === 0 ? 0 : this.lengthOfWhole(stream)!;
    return {
      stream,
      firstSlice: stream.slices[first]!,
      toSkip,
      recalled,
      lengthAwaited,
      seen: { count: 0, first: NaN, last: NaN },
    };
  }

  private errorsBefore(stream: StreamHistory, stop: number): Map<string, number> {
    const { counter, before } = this.errors.get(stream) ?? {
      counter: new Traffic(),
      before: [new Map<string, number>()],
    };
    this.errors.set(stream, { counter, before });
    while (before.length <= stop) {
      const block = framesAtStop(this.reader, stream, before.length - 1);
      for (let frame = 0; frame < block.count; frame++)
        if (block.bus[frame] === stream.bus && block.flags[frame]! & Flag.Error) counter.observe(block, frame);
      before.push(new Map(counter.errors));
    }
    return before[stop]!;
  }
}
