import { carriesData, Flag } from '../../shared/can/frame';
import { streamKey } from '../../shared/can/stream';
import type { FrameSource, Message } from '../../shared/catalog/model';
import type { FrameDecoder } from '../../shared/codec/frame-decoder';
import type { FrameFilter } from '../../shared/monitor/frame-rows';
import type { Block } from '../recording/block';
import type { RecordingReader, Slice } from '../recording/reader';
import type { StreamHistory } from '../recording/stream-index';

export interface Range {
  readonly from: number;
  readonly to: number;
}

export const WHOLE_RUN: Range = { from: -Infinity, to: Infinity };

/** Those that may hold frames of the range, and `margin` more on each side. */
export function slicesAround({ slices }: RecordingReader, { from, to }: Range, margin = 0): Slice[] {
  const reachesRange = slices.findIndex((slice) => slice.runningHighestTime >= from);
  const first = reachesRange < 0 ? slices.length : reachesRange;
  const last = slices.findLastIndex((slice) => slice.lowestTime <= to);
  return slices.slice(Math.max(0, first - margin), last + 1 + margin);
}

const filters = new WeakMap<ReadonlySet<unknown>, FrameFilter>();

/** It holds other frames too, where they share a block. */
export function framesOfMessages(
  reader: RecordingReader,
  slice: Slice,
  decoder: FrameDecoder,
  messages: ReadonlySet<Message | undefined>,
): Block {
  if (!filters.has(messages))
    filters.set(messages, (bus, id, flags) =>
      decoder.messagesOf(bus, id, flags).some((message) => messages.has(message)),
    );
  return reader.read(slice, reader.blocksWith(slice, filters.get(messages)!));
}

/** The block that holds a stream's frames at one of its stops. A pool holds other frames too. */
export function framesAtStop(reader: RecordingReader, stream: StreamHistory, stop: number): Block {
  return reader.read(reader.slices[stream.slices[stop]!]!, [stream.blockAt(stop)]);
}

/** The position of the block's first frame at or after a place in its slice. */
export function indexOfPlace({ place, count }: Block, wanted: number): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (place[middle]! < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function visitFramesOf(
  reader: RecordingReader,
  slice: Slice,
  source: FrameSource,
  visit: (block: Block, frame: number) => void,
): void {
  const key = streamKey(source.id, source.extended ? Flag.Extended : 0);
  const isWanted = (bus: number, id: number, flags: number): boolean =>
    streamKey(id, flags) === key && carriesData(flags) && reader.buses[bus]?.name === source.bus;
  const block = reader.read(slice, reader.blocksWith(slice, isWanted));
  for (let frame = 0; frame < block.count; frame++)
    if (isWanted(block.bus[frame]!, block.id[frame]!, block.flags[frame]!)) visit(block, frame);
}
