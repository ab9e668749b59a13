import { lengthAt } from '../../shared/can/batch';
import { carriesData, Flag } from '../../shared/can/frame';
import { streamIdentity, StreamMap } from '../../shared/can/stream';
import { Monitor } from '../../shared/series/monitor';
import { isPaged, type SeriesDecoder } from '../../shared/series/series-decoder';
import type { Block } from '../recording/block';
import { POOL } from '../recording/format';
import type { BlockEntry, RecordingReader, Slice } from '../recording/reader';
import { indexOfPlace } from './select-frames';

const SLICES_BETWEEN_CHECKPOINTS = 16;
const MOST_CHECKPOINTS = 256;

/** Finds the state of all streams and series at any row of a recording. */
export class Playhead {
  /** The states at the start of every sixteenth slice, as far as seeking has gone. */
  private readonly checkpoints: Monitor[];
  /** A second one stays put while a pointer hovers elsewhere on a plot. */
  private recent: Monitor[] = [];
  private unpacked?: { slice: Slice; block: Block };

  constructor(
    private readonly reader: RecordingReader,
    private readonly decoder: SeriesDecoder,
  ) {
    this.checkpoints = [new Monitor(decoder)];
  }

  /** How many rows lie at or before a time. */
  rowsUntil(time: number): number {
    const slice = this.reader.slices.find((candidate) => candidate.runningHighestTime > time);
    if (!slice) return this.reader.rowCount;
    const block = this.frames(slice);
    const index = block.time.subarray(0, block.count).findIndex((frameTime) => frameTime > time);
    return slice.firstRow + (index < 0 ? slice.count : block.place[index]!);
  }

  /** The earliest time whose rows include this one: its own, unless times have stepped back. */
  timeThatShows(row: number): number {
    const { slices } = this.reader;
    const current = slices.findLastIndex(({ firstRow }) => firstRow <= row);
    const { time, place, count } = this.frames(slices[current]!);
    let highest = slices[current - 1]?.runningHighestTime ?? -Infinity;
    for (let index = 0; index < count && slices[current]!.firstRow + place[index]! <= row; index++)
      highest = Math.max(highest, time[index]!);
    return highest;
  }

  /** The result is valid until the next call. */
  monitorAt(row: number): Monitor {
    const { slices } = this.reader;
    const current = slices.findLastIndex((slice) => slice.firstRow < row);
    const slice = slices[current];
    if (!slice) return this.checkpoints[0]!;

    const checkpoint = this.checkpointBefore(current);
    const [nearest] = this.recent.filter((m) => m.row <= row && m.row >= checkpoint.row).sort((a, b) => b.row - a.row);
    const monitor = nearest ?? checkpoint.clone();
    this.recent = [monitor, ...this.recent.filter((other) => other !== monitor)].slice(0, 2);

    const behind = slices.slice(0, current).filter(({ firstRow, count }) => firstRow + count > monitor.row);
    if (behind[0] && behind[0].firstRow < monitor.row) this.play(monitor, behind.shift()!, row);
    this.leap(monitor, behind);
    this.play(monitor, slice, row);
    return monitor;
  }

  private checkpointBefore(slice: number): Monitor {
    const wanted = Math.min(MOST_CHECKPOINTS, Math.floor(slice / SLICES_BETWEEN_CHECKPOINTS));
    while (this.checkpoints.length <= wanted) {
      const monitor = this.checkpoints.at(-1)!.clone();
      const end = this.checkpoints.length * SLICES_BETWEEN_CHECKPOINTS;
      this.leap(monitor, this.reader.slices.slice(end - SLICES_BETWEEN_CHECKPOINTS, end));
      this.checkpoints.push(monitor);
    }
    return this.checkpoints[wanted]!;
  }

  private play(monitor: Monitor, slice: Slice, row: number): void {
    const end = Math.min(row, slice.firstRow + slice.count);
    if (monitor.row >= end) return;
    const block = this.frames(slice);
    monitor.observe(
      block,
      indexOfPlace(block, monitor.row - slice.firstRow),
      indexOfPlace(block, end - slice.firstRow),
    );
    monitor.row = end;
  }

  /** Plays whole slices, but only counts the blocks whose every value a later block replaces. */
  private leap(monitor: Monitor, slices: readonly Slice[]): void {
    const replaced = new StreamMap<true>();
    const plans = [...slices].reverse().map((slice) => {
      const entries = this.reader.blocksOf(slice);
      const skipped = entries.filter(({ bus, stream }) => replaced.get(bus, stream));
      const played = entries.filter(({ bus, stream }) => !replaced.get(bus, stream));
      for (const entry of played) if (this.replacesEarlier(slice, entry)) replaced.set(entry.bus, entry.stream, true);
      return { slice, skipped, played };
    });
    for (const { slice, skipped, played } of plans.reverse()) {
      for (const { bus, stream, count } of skipped) monitor.traffic(bus, stream)?.skip(count);
      monitor.observe(this.reader.read(slice, played));
      monitor.row = slice.firstRow + slice.count;
    }
  }

  private replacesEarlier(slice: Slice, entry: BlockEntry): boolean {
    if (entry.bus === POOL) return false;
    const { id, flags } = streamIdentity(entry.stream);
    // Errors are counted by their meanings.
    if (flags & Flag.Error) return false;
    const [message, ...later] = this.decoder.frames.messagesOf(entry.bus, id, flags);
    if (later.length > 0 || (message && isPaged(message))) return false;
    const block = this.reader.read(slice, [entry]);
    const last = block.count - 1;
    return last >= 0 && (!message || (carriesData(block.flags[last]!) && lengthAt(block, last) >= message.length));
  }

  frames(slice: Slice): Block {
    if (this.unpacked?.slice !== slice) this.unpacked = { slice, block: this.reader.read(slice) };
    return this.unpacked.block;
  }
}
