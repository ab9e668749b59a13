import type { RecordingEvent } from '../../shared/api/events';
import type { FrameBatch } from '../../shared/can/batch';
import type { BoundBus } from '../../shared/catalog/binding';
import type { DefinitionSet } from '../recording/reader';

/** A recording or a log of any format, read once from start to end. */
export interface LogSource {
  readonly format: string;
  /** The Unix time, in microseconds, that frame times count from. Null if they are only relative. */
  readonly epoch: number | null;
  /** Grows while it is read, and is always ahead of the batches. */
  readonly buses: readonly BoundBus[];
  readonly definitions: readonly DefinitionSet[];
  /** Complete once the batches have ended. What could not be read is in here. */
  readonly events: readonly RecordingEvent[];
  /** What the user should know about this reading, such as skipped lines. Complete once the batches have ended. */
  readonly warnings: readonly string[];
  /** A batch is valid until the next is asked for. */
  readonly batches: AsyncIterable<FrameBatch>;
  close(): void;
}

/** A foreign format. */
export interface LogFormat {
  readonly name: string;
  /** In lower case. It picks the format to write; reading goes by content. */
  readonly extension: string;
  recognises(head: Buffer): boolean;
  /** `title` names the input in messages. Text arrives as UTF-8. */
  read(bytes: AsyncIterable<Buffer>, title: string): Promise<Omit<LogSource, 'format' | 'close'>>;
  write(source: LogSource): AsyncIterable<string | Uint8Array>;
}

/** Looks at the first item without using it up. */
export async function peek<Item>(items: AsyncIterable<Item>): Promise<[Item | undefined, AsyncIterable<Item>]> {
  const iterator = items[Symbol.asyncIterator]();
  const first = await iterator.next();
  async function* all(): AsyncGenerator<Item> {
    if (first.done) return;
    yield first.value;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return [first.done ? undefined : first.value, all()];
}
