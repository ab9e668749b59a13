import { frameAt, type FrameBatch } from '../../shared/can/batch';
import { sealLine } from '../../shared/can/line-check';
import type { BoundBus } from '../../shared/catalog/binding';
import { candumpLine, candumpName } from '../logs/formats/candump/candump';

export interface NumberedBatch {
  readonly batch: FrameBatch;
  readonly buses: readonly BoundBus[];
  /** The Unix time of the batch's time 0, in microseconds. */
  readonly epoch: number;
  /** The sequence number of the batch's first frame. */
  readonly firstSequence: number;
}

/** The frames from `start` to before `end`, as sealed lines of a candump log. */
export function frameLines({ batch, buses, epoch, firstSequence }: NumberedBatch, start: number, end: number): Buffer {
  const names = buses.map(({ name }) => candumpName(name));
  let text = '';
  for (let index = start; index < end; index++) {
    const line = candumpLine(epoch + batch.time[index]!, names[batch.bus[index]!]!, frameAt(batch, index));
    text += `${sealLine(line.trimEnd(), firstSequence + index)}\n`;
  }
  return Buffer.from(text);
}
