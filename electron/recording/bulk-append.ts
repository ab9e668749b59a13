import { availableParallelism } from 'node:os';
import { BatchBuilder, buffersOf, type FrameBatch } from '../../shared/can/batch';
import { Thread } from '../threads/thread';
import { packSlice, type PackedSlice } from './pack-slice';
import { SLICE_FRAMES, type RecordingWriter } from './writer';

/** So that the helper never waits for its next. */
const MOST_WITH_HELPER = 3;
const MOST_WAITING = 24;

/** Writes whole slices. Packing costs more than reading a log, so another thread packs as many as it can. */
export async function bulkAppend(writer: RecordingWriter, batches: AsyncIterable<FrameBatch>): Promise<void> {
  const frames = new BatchBuilder();
  const waiting: { slice: Promise<PackedSlice> | PackedSlice; isReady: boolean }[] = [];
  let helper: Thread<{ pack: typeof packSlice }> | undefined;

  async function seal(isLast: boolean): Promise<void> {
    if (!isLast && availableParallelism() > 1) helper ??= new Thread('packer');
    if (helper && !isLast && waiting.filter(({ isReady }) => !isReady).length < MOST_WITH_HELPER) {
      const slice = frames.take();
      const entry = { slice: helper.call('pack', slice, buffersOf(slice)), isReady: false };
      void entry.slice.catch(() => undefined).then(() => (entry.isReady = true));
      waiting.push(entry);
    } else if (frames.count > 0) waiting.push({ slice: packSlice(frames.view()), isReady: true });
    frames.clear();
    while (waiting[0] && (waiting[0].isReady || isLast || waiting.length > MOST_WAITING))
      writer.addSlice(await waiting.shift()!.slice);
  }

  try {
    for await (const batch of batches) {
      for (let start = 0, end; start < batch.count; start = end) {
        end = Math.min(batch.count, start + SLICE_FRAMES - frames.count);
        frames.append(batch, start, end);
        if (frames.count === SLICE_FRAMES) await seal(false);
      }
    }
    await seal(true);
  } finally {
    await helper?.terminate();
  }
}
