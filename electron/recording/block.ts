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
const DEFLATE_LEVEL = 4;

const mostBytes = (frames: number): number => frames * (NUMBER_COLUMNS * MAX_VARINT_BYTES + MAX_FD_LENGTH);

/** Writes each number's difference from the one before: its sign and six bits, then seven bits a byte. */
function writeColumn(out: Uint8Array, at: number, places: Uint32Array, valueAt: (place: number) => number): number {
  let previous = 0;
  for (const place of places) {
    const value = valueAt(place);
    const size = Math.abs(value - previous);
    let byte = ((size % 64) << 1) | (value < previous ? 1 : 0);
    for (let rest = Math.floor(size / 64); rest > 0; rest = Math.floor(rest / 128)) {
      out[at++] = byte | 0x80;
      byte = rest % 128;
    }
    out[at++] = byte;
    previous = value;
  }
  return at;
}

function readColumn(bytes: Uint8Array, at: number, column: Float64Array | Uint32Array | Uint8Array): number {
  let value = 0;
  for (let index = 0; index < column.length; index++) {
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

/** Packs the frames of `batch` at `places`, which rise. */
export function packBlock(batch: FrameBatch, places: Uint32Array): Buffer {
  const out = Buffer.allocUnsafe(mostBytes(places.length));
  let longest = 0;
  let at = writeColumn(out, 0, places, (place) => place);
  for (const column of [batch.time, batch.bus, batch.id, batch.flags]) {
    at = writeColumn(out, at, places, (place) => column[place]!);
  }
  at = writeColumn(out, at, places, (place) => lengthAt(batch, place));
  for (const place of places) longest = Math.max(longest, lengthAt(batch, place));

  // All first bytes, then all second bytes: a signal changes little from one frame to the next.
  for (let position = 0; position < longest; position++) {
    let previous = 0;
    for (const place of places) {
      if (lengthAt(batch, place) <= position) continue;
      const byte = batch.data[batch.offset[place]! + position]!;
      out[at++] = byte - previous;
      previous = byte;
    }
  }
  return deflateSync(out.subarray(0, at), { level: DEFLATE_LEVEL });
}

/** Throws if the block is damaged. */
export function unpackBlock(packed: Uint8Array, count: number): Block {
  if (!(count > 0 && count <= MAX_BLOCK_FRAMES)) throw new Error(`a block claims ${count} frames`);
  const bytes = inflateSync(packed, { maxOutputLength: mostBytes(count) });
  const { time, bus, id, flags, offset } = emptyColumns(count, 0);
  const place = new Uint32Array(count);
  const lengths = new Uint32Array(count);
  let at = 0;
  for (const column of [place, time, bus, id, flags, lengths]) at = readColumn(bytes, at, column);

  let longest = 0;
  for (let index = 0; index < count; index++) {
    longest = Math.max(longest, lengths[index]!);
    offset[index + 1] = offset[index]! + lengths[index]!;
  }
  if (longest > MAX_FD_LENGTH || at + offset[count]! !== bytes.length) throw new Error('a block has the wrong size');

  const data = new Uint8Array(offset[count]!);
  for (let position = 0; position < longest; position++) {
    let byte = 0;
    for (let index = 0; index < count; index++) {
      if (lengths[index]! > position) data[offset[index]! + position] = byte = (byte + bytes[at++]!) & 0xff;
    }
  }
  return { count, place, time, bus, id, flags, offset, data };
}

export function allPlaces(count: number): Uint32Array {
  return new Uint32Array(count).map((_, index) => index);
}

/** Puts blocks of one slice, which has `sliceCount` frames, back in order of arrival. */
export function mergeBlocks(blocks: readonly Block[], sliceCount: number): Block {
  if (blocks.length === 1) return blocks[0]!;
  const ownerAt = new Int32Array(sliceCount).fill(-1);
  const indexAt = new Uint32Array(sliceCount);
  let [frames, bytes] = [0, 0];
  blocks.forEach((block, owner) => {
    for (let index = 0; index < block.count; index++) {
      ownerAt[block.place[index]!] = owner;
      indexAt[block.place[index]!] = index;
    }
    frames += block.count;
    bytes += block.offset[block.count]!;
  });

  const merged = { ...emptyColumns(frames, bytes), place: new Uint32Array(frames) };
  let [count, at] = [0, 0];
  for (let place = 0; place < sliceCount; place++) {
    if (ownerAt[place]! < 0) continue;
    const block = blocks[ownerAt[place]!]!;
    const index = indexAt[place]!;
    merged.place[count] = place;
    merged.time[count] = block.time[index]!;
    merged.bus[count] = block.bus[index]!;
    merged.id[count] = block.id[index]!;
    merged.flags[count] = block.flags[index]!;
    for (let byte = block.offset[index]!; byte < block.offset[index + 1]!; byte++)
      merged.data[at++] = block.data[byte]!;
    merged.offset[++count] = at;
  }
  return { ...merged, count };
}
