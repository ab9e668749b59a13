import type { FrameBatch } from '../../shared/can/batch';
import { streamKey, StreamMap } from '../../shared/can/stream';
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
export function groupByStream(slice: FrameBatch): { bus: number; key: number; places: Uint32Array }[] {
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
