import { deflateSync, inflateSync } from 'node:zlib';
import { emptyColumns, lengthAt, type FrameBatch } from '../../shared/can/batch';
import { MAX_FD_LENGTH } from '../../shared/can/frame';

/** Some frames of a slice, each with its place in the slice. */
export interface Block extends FrameBatch {
  readonly place: Uint32Array;
}

/** Part of the format: readers refuse larger blocks and slices, which bounds what a damaged file can cost. */
export const MAX_BLOCK_FRAMES = 1 << 20;

const NUMBER_COLUMNS = 6;
const MAX_VARINT_BYTES = 8;
const DEFLATE_LEVEL = 1;

const mostBytes = (frames: number): number => frames * (NUMBER_COLUMNS * MAX_VARINT_BYTES + MAX_FD_LENGTH);

let scratch = { bytes: new Uint8Array(), starts: new Uint32Array(), lengths: new Uint32Array() };

/** Writes a difference from the number before: its sign and six bits, then seven bits a byte. */
function writeDifference(out: Uint8Array, at: number, difference: number): number {
  let rest = Math.abs(difference);
  // Bit operations keep the low bits of any whole number.
  let byte = ((rest & 0x3f) << 1) | (difference < 0 ? 1 : 0);
  for (rest = Math.floor(rest / 64); rest > 0; rest = Math.floor(rest / 128)) {
    out[at++] = byte | 0x80;
    byte = rest & 0x7f;
  }
  out[at] = byte;
  return at + 1;
}

type Column = Float64Array | Uint32Array | Uint8Array;

/** Without `places`, the first `count` of the column. */
function writeColumn(out: Uint8Array, at: number, column: Column, count: number, places?: Uint32Array): number {
  for (let index = 0, previous = 0; index < count; index++) {
    const value = column[places ? places[index]! : index]!;
    if (value === previous) out[at++] = 0;
    else at = writeDifference(out, at, value - previous);
    previous = value;
  }
  return at;
}

function readColumn(bytes: Uint8Array, at: number, column: Column): number {
  for (let index = 0, value = 0; index < column.length; index++) {
    const first = bytes[at++]!;
    let size = (first & 0x7f) >> 1;
    for (let byte = first, weight = 64; byte & 0x80; weight *= 128) {
      byte = bytes[at++]!;
      size += (byte & 0x7f) * weight;
    }
    column[index] = value += first & 1 ? -size : size;
  }
  return at;
}

/** All first bytes, then all second bytes: a signal changes little from one frame to the next. */
function writePayload(out: Uint8Array, at: number, data: Uint8Array, count: number, longest: number): number {
  const { starts, lengths } = scratch;
  for (let position = 0; position < longest; position++) {
    for (let index = 0, previous = 0; index < count; index++) {
      if (lengths[index]! <= position) continue;
      const byte = data[starts[index]! + position]!;
      out[at++] = byte - previous;
      previous = byte;
    }
  }
  return at;
}

/** Packs the frames of `batch` at `places`, which rise. */
export function packBlock(batch: FrameBatch, places: Uint32Array): Buffer {
  const count = places.length;
  if (scratch.starts.length < count)
    scratch = {
      bytes: new Uint8Array(mostBytes(count)),
      starts: new Uint32Array(count),
      lengths: new Uint32Array(count),
    };
  const { bytes, starts, lengths } = scratch;
  let longest = 0;
  for (let index = 0; index < count; index++) {
    starts[index] = batch.offset[places[index]!]!;
    longest = Math.max(longest, (lengths[index] = lengthAt(batch, places[index]!)));
  }
  let at = writeColumn(bytes, 0, places, count);
  for (const column of [batch.time, batch.bus, batch.id, batch.flags])
    at = writeColumn(bytes, at, column, count, places);
  at = writePayload(bytes, writeColumn(bytes, at, lengths, count), batch.data, count, longest);
  return deflateSync(bytes.subarray(0, at), { level: DEFLATE_LEVEL, chunkSize: 64 + (at >> 1) });
}

/** Throws if the block is damaged. */
export function unpackBlock(packed: Uint8Array, count: number): Block {
  if (!(count > 0 && count <= MAX_BLOCK_FRAMES)) throw new Error(`a block claims ${count} frames`);
  const bytes = inflateSync(packed, { maxOutputLength: mostBytes(count), chunkSize: 64 + 17 * count });
  // One allocation, since a plot unpacks thousands of small blocks.
  const { buffer } = new Uint8Array(25 * count + 4 + bytes.length);
  const words = (column: number, length = count): Uint32Array => new Uint32Array(buffer, 4 * column * count, length);
  const [time, place, id, flags, offset] = [
    new Float64Array(buffer, 0, count),
    words(2),
    words(3),
    words(4),
    words(5, count + 1),
  ];
  const bus = new Uint8Array(buffer, 24 * count + 4, count);
  let at = 0;
  for (const column of [place, time, bus, id, flags, offset.subarray(1)]) at = readColumn(bytes, at, column);

  let longest = 0;
  for (let index = 0; index < count; index++) {
    longest = Math.max(longest, offset[index + 1]!);
    offset[index + 1]! += offset[index]!;
  }
  if (longest > MAX_FD_LENGTH || at + offset[count]! !== bytes.length) throw new Error('a block has the wrong size');

  const data = new Uint8Array(buffer, 25 * count + 4, offset[count]);
  for (let position = 0; position < longest; position++) {
    for (let index = 0, byte = 0; index < count; index++) {
      const target = offset[index]! + position;
      if (target < offset[index + 1]!) data[target] = byte = (byte + bytes[at++]!) & 0xff;
    }
  }
  return { count, place, time, bus, id, flags, offset, data };
}

let counting = new Uint32Array();

/** 0, 1, 2 and so on. It is shared, so it must not be changed. */
export function allPlaces(count: number): Uint32Array {
  if (counting.length < count) counting = new Uint32Array(2 * count).map((_, index) => index);
  return counting.subarray(0, count);
}

const NO_FRAMES: Block = { count: 0, place: new Uint32Array(), ...emptyColumns(0, 0) };

/** By place in the slice: a frame's length plus 1, and then its position among the merged. Zero between merges. */
let marks = new Uint32Array();

/** Puts blocks of one slice, which has `sliceCount` frames, back in order of arrival. */
export function mergeBlocks(blocks: readonly Block[], sliceCount: number): Block {
  if (blocks.length <= 1) return blocks[0] ?? NO_FRAMES;
  if (marks.length < sliceCount) marks = new Uint32Array(sliceCount);
  const frames = blocks.reduce((sum, { count }) => sum + count, 0);
  const bytes = blocks.reduce((sum, { count, offset }) => sum + offset[count]!, 0);
  const merged = { count: 0, place: new Uint32Array(frames), ...emptyColumns(frames, bytes) };
  let count = 0;
  for (const block of blocks) count = mark(block, sliceCount, merged.place, count);
  // Sorting is quicker for a few, and a look at every place for many.
  if (count < sliceCount / 32) merged.place.subarray(0, count).sort();
  else for (let place = 0, next = 0; place < sliceCount; place++) if (marks[place]) merged.place[next++] = place;
  for (let index = 0; index < count; index++) {
    merged.offset[index + 1] = merged.offset[index]! + marks[merged.place[index]!]! - 1;
    marks[merged.place[index]!] = index + 1;
  }
  for (const block of blocks) scatter(block, merged);
  merged.count = count;
  return merged;
}

function mark({ count, place, offset }: Block, sliceCount: number, places: Uint32Array, at: number): number {
  for (let index = 0; index < count; index++) {
    if (place[index]! >= sliceCount || marks[place[index]!]) continue;
    marks[(places[at++] = place[index]!)] = offset[index + 1]! - offset[index]! + 1;
  }
  return at;
}

function scatter({ count, place, time, bus, id, flags, offset, data }: Block, merged: Block): void {
  for (let index = 0; index < count; index++) {
    const to = (marks[place[index]!] ?? 0) - 1;
    if (to < 0) continue;
    marks[place[index]!] = 0;
    merged.time[to] = time[index]!;
    merged.bus[to] = bus[index]!;
    merged.id[to] = id[index]!;
    merged.flags[to] = flags[index]!;
    for (let from = offset[index]!, at = merged.offset[to]!; from < offset[index + 1]!;)
      merged.data[at++] = data[from++]!;
  }
}
