import { MAX_CLASSIC_LENGTH, type Frame } from './frame';

/** Frames as columns, in order of arrival. Columns may be longer than `count`. */
export interface FrameBatch {
  readonly count: number;
  /** Whole microseconds since the epoch of the recording or log. */
  readonly time: Float64Array;
  /** Position in the list of buses of the recording or log. */
  readonly bus: Uint8Array;
  readonly id: Uint32Array;
  readonly flags: Uint32Array;
  /** Frame n's bytes are `data` from `offset[n]` up to `offset[n + 1]`. */
  readonly offset: Uint32Array;
  readonly data: Uint8Array;
}

export const MAX_BUSES = 256;

export function lengthAt(batch: FrameBatch, index: number): number {
  return batch.offset[index + 1]! - batch.offset[index]!;
}

/** The frame's `data` is a view of the batch. */
export function frameAt(batch: FrameBatch, index: number): Frame {
  const data = batch.data.subarray(batch.offset[index], batch.offset[index + 1]);
  return { id: batch.id[index]!, flags: batch.flags[index]!, data };
}

export function timeSpan(batch: FrameBatch): { lowest: number; highest: number } {
  let lowest = Infinity;
  let highest = -Infinity;
  for (let index = 0; index < batch.count; index++) {
    const time = batch.time[index]!;
    if (time < lowest) lowest = time;
    if (time > highest) highest = time;
  }
  return { lowest, highest };
}

/** What to list in `postMessage`, so that the batch moves to the other thread and is not copied. */
export function buffersOf(batch: FrameBatch): ArrayBuffer[] {
  const { time, bus, id, flags, offset, data } = batch;
  return [time, bus, id, flags, offset, data].map((column) => column.buffer as ArrayBuffer);
}

export function emptyColumns(frames: number, bytes: number): Omit<FrameBatch, 'count'> {
  return {
    time: new Float64Array(frames),
    bus: new Uint8Array(frames),
    id: new Uint32Array(frames),
    flags: new Uint32Array(frames),
    offset: new Uint32Array(frames + 1),
    data: new Uint8Array(bytes),
  };
}

const COLUMNS = ['time', 'bus', 'id', 'flags', 'offset', 'data'] as const;

/** In columns that are no longer than it needs. */
export function copyOf(batch: FrameBatch): FrameBatch {
  const { count } = batch;
  const columns = emptyColumns(count, batch.offset[count]!);
  for (const name of COLUMNS) columns[name].set(batch[name].subarray(0, columns[name].length));
  return { count, ...columns };
}

export class BatchBuilder {
  count = 0;
  private columns = emptyColumns(256, 256 * MAX_CLASSIC_LENGTH);

  /** Copies `length` bytes of `bytes`, so the caller may use them again. */
  add(time: number, bus: number, id: number, flags: number, bytes: Uint8Array, length = bytes.length, start = 0): void {
    const index = this.count;
    const at = this.columns.offset[index]!;
    if (index === this.columns.time.length || at + length > this.columns.data.length) this.grow();
    const { columns } = this;
    columns.time[index] = time;
    columns.bus[index] = bus;
    columns.id[index] = id;
    columns.flags[index] = flags;
    columns.offset[index + 1] = at + length;
    for (let byte = 0; byte < length; byte++) columns.data[at + byte] = bytes[start + byte]!;
    this.count++;
  }

  copy(from: FrameBatch, index: number): void {
    this.copyAs(from, index, from.time[index]!, from.bus[index]!);
  }

  /** With another time and bus. */
  copyAs(from: FrameBatch, index: number, time: number, bus: number): void {
    this.add(time, bus, from.id[index]!, from.flags[index]!, from.data, lengthAt(from, index), from.offset[index]);
  }

  append(from: FrameBatch, start = 0, end = from.count): void {
    const [at, firstByte, endByte] = [this.columns.offset[this.count]!, from.offset[start]!, from.offset[end]!];
    while (this.count + end - start > this.columns.time.length || at + endByte - firstByte > this.columns.data.length)
      this.grow();
    const { columns } = this;
    for (const name of ['time', 'bus', 'id', 'flags'] as const)
      columns[name].set(from[name].subarray(start, end), this.count);
    columns.data.set(from.data.subarray(firstByte, endByte), at);
    for (let index = start; index < end; index++)
      columns.offset[++this.count] = at + from.offset[index + 1]! - firstByte;
  }

  /** The frames so far, not copied: valid until `clear` or `take`. */
  view(): FrameBatch {
    return { count: this.count, ...this.columns };
  }

  clear(): void {
    this.count = 0;
  }

  /** Hands over the frames in columns of their own, and starts again. */
  take(): FrameBatch {
    const batch = copyOf(this.view());
    this.clear();
    return batch;
  }

  private grow(): void {
    const larger = emptyColumns(this.columns.time.length * 2, this.columns.data.length * 2);
    for (const name of COLUMNS) larger[name].set(this.columns[name]);
    this.columns = larger;
  }
}
