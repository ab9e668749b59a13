import TinyQueue from 'tinyqueue';
import { BatchBuilder, type FrameBatch } from '../../../shared/can/batch';

const BATCH_FRAMES = 8192;

export interface MergeInput {
  readonly batches: AsyncIterable<FrameBatch> | Iterable<FrameBatch>;
  /** Added to its times. */
  readonly shift: number;
  /** If its first time is known, with the shift, it is not touched until then. */
  readonly startsAt?: number;
  /** The merged number of one of its buses. */
  readonly busOf: (bus: number) => number;
}

interface Head {
  readonly rank: number;
  readonly input: MergeInput;
  readonly batches: AsyncIterator<FrameBatch> | Iterator<FrameBatch>;
  batch?: FrameBatch;
  index: number;
}

const timeOf = ({ batch, index, input }: Head): number => (batch ? batch.time[index]! + input.shift : input.startsAt!);

async function refill(head: Head): Promise<boolean> {
  for (head.index = 0; ;) {
    const next = await head.batches.next();
    if (next.done) return false;
    if ((head.batch = next.value).count > 0) return true;
  }
}

/** Always takes the earliest of the inputs' next frames, so each input keeps its own order. Of a tie the first input goes first. */
export async function* mergeByTime(inputs: readonly MergeInput[]): AsyncGenerator<FrameBatch> {
  const queue = new TinyQueue<Head>([], (a, b) => timeOf(a) - timeOf(b) || a.rank - b.rank);
  for (const [rank, input] of inputs.entries()) {
    const batches =
      Symbol.asyncIterator in input.batches ? input.batches[Symbol.asyncIterator]() : input.batches[Symbol.iterator]();
    const head = { rank, input, batches, index: 0 };
    if (input.startsAt !== undefined || (await refill(head))) queue.push(head);
  }
  const merged = new BatchBuilder();
  for (let head = queue.pop(); head; head = queue.pop()) {
    const { index, input, batch } = head;
    if (batch) merged.copyAs(batch, index, timeOf(head), input.busOf(batch.bus[index]!));
    if (++head.index < (batch?.count ?? 0) || (await refill(head))) queue.push(head);
    if (merged.count >= BATCH_FRAMES) yield merged.take();
  }
  if (merged.count > 0) yield merged.take();
}
