import { timeSpan, type FrameBatch } from '../../shared/can/batch';
import { streamKey, StreamMap } from '../../shared/can/stream';
import { packBlock } from './block';
import { POOL } from './format';

const FEWEST_FRAMES_FOR_OWN_BLOCK = 4;

interface Group {
  readonly bus: number;
  readonly key: number;
  count: number;
  /** Where its next frame goes among the sorted places. */
  next: number;
}

/** Which frames of a slice go into which block. */
function groupByStream(slice: FrameBatch): { bus: number; key: number; places: Uint32Array }[] {
  const streams = new StreamMap<number>();
  const [groups, groupOf]: [Group[], Uint32Array] = [[], new Uint32Array(slice.count)];
  for (let place = 0; place < slice.count; place++) {
    const bus = slice.bus[place]!;
    const key = streamKey(slice.id[place]!, slice.flags[place]!);
    let number = streams.get(bus, key);
    if (number === undefined) streams.set(bus, key, (number = groups.push({ bus, key, count: 0, next: 0 }) - 1));
    groups[(groupOf[place] = number)]!.count++;
  }

  const pool = { bus: POOL, key: 0, count: 0, next: 0 };
  const owners = groups.map((group) =>
    group.count < FEWEST_FRAMES_FOR_OWN_BLOCK ? ((pool.count += group.count), pool) : group,
  );
  const blocks = [...new Set(owners)];
  blocks.reduce((start, block) => (block.next = start) + block.count, 0);
  const sorted = new Uint32Array(slice.count);
  for (let place = 0; place < slice.count; place++) sorted[owners[groupOf[place]!]!.next++] = place;
  return blocks.map(({ bus, key, count, next }) => ({ bus, key, places: sorted.subarray(next - count, next) }));
}

export interface PackedSlice {
  readonly count: number;
  readonly lowest: number;
  readonly highest: number;
  /** Each block's bytes follow those of the one before in `data`. */
  readonly blocks: readonly { bus: number; key: number; count: number; size: number }[];
  readonly data: Uint8Array;
}

/** It touches no file, so any thread can do it. */
export function packSlice(slice: FrameBatch): PackedSlice {
  const groups = groupByStream(slice);
  const packed = groups.map(({ places }) => packBlock(slice, places));
  const blocks = groups.map(({ bus, key, places }, index) => ({
    bus,
    key,
    count: places.length,
    size: packed[index]!.length,
  }));
  return { count: slice.count, ...timeSpan(slice), blocks, data: Buffer.concat(packed) };
}
