/** The bytes of a stream that have come and are not yet used. */
export class ByteQueue {
  bytes: Buffer = Buffer.alloc(0);
  /** Of the first of `bytes`, in the stream. */
  position = 0;
  isAtEnd = false;
  private readonly chunks: AsyncIterator<Buffer>;

  constructor(stream: AsyncIterable<Buffer>) {
    this.chunks = stream[Symbol.asyncIterator]();
  }

  /** False if the stream ends first. */
  async need(count: number): Promise<boolean> {
    const parts = [this.bytes];
    for (let length = this.bytes.length; length < count && !this.isAtEnd;) {
      const next = await this.chunks.next();
      if (next.done) this.isAtEnd = true;
      else {
        parts.push(next.value);
        length += next.value.length;
      }
    }
    if (parts.length > 1) this.bytes = Buffer.concat(parts);
    return this.bytes.length >= count;
  }

  drop(count: number): void {
    this.position += Math.min(count, this.bytes.length);
    this.bytes = this.bytes.subarray(count);
  }
}

export interface RecordFormat {
  readonly headerBytes: number;
  /** How long the record at `at` is: 0 if none starts there. Behind damage, chance must not pass for a header. */
  size(bytes: Buffer, at: number, isBehindDamage: boolean): number;
  /** Gets a whole record. Returns what is wrong with it, if anything. */
  read(bytes: Buffer, at: number, size: number): string | undefined;
}

/** Reads records that follow each other. Behind damage it looks, byte by byte, for the next. */
export async function* readRecords(
  queue: ByteQueue,
  format: RecordFormat,
  skip: (position: number, why: string, count: number) => void,
): AsyncGenerator<void> {
  let damagedFrom: number | undefined;
  const endDamage = (position: number, why: string): void => {
    if (damagedFrom !== undefined) skip(damagedFrom, why, position - damagedFrom);
    damagedFrom = undefined;
  };
  for (let needed = format.headerBytes; ;) {
    await queue.need(needed);
    const { bytes, position, isAtEnd } = queue;
    let at = 0;
    for (needed = format.headerBytes; at + format.headerBytes <= bytes.length;) {
      const size = format.size(bytes, at, damagedFrom !== undefined);
      if (at + size > bytes.length && !isAtEnd) {
        needed = size;
        break;
      }
      if (size === 0 || at + size > bytes.length) {
        damagedFrom ??= position + at;
        at++;
        continue;
      }
      endDamage(position + at, 'no record starts there, or its size is absurd');
      const problem = format.read(bytes, at, size);
      if (problem) skip(position + at, problem, size);
      at += size;
    }
    queue.drop(at);
    if (isAtEnd) break;
    yield;
  }
  damagedFrom ??= queue.position;
  endDamage(queue.position + queue.bytes.length, 'the file is cut off or damaged there');
}
