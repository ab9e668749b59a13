import { constants, inflateSync } from 'node:zlib';
import type { LogReader } from '../../log-format';
import { ByteQueue } from '../../reading/byte-queue';
import type { Collector } from '../../reading/collector';
import { checkInflation } from '../../reading/inflation';
import { Joiner } from '../../reading/joiner';
import { fromWallClock } from '../../reading/local-time';
import {
  BASE_HEADER_BYTES,
  CONTAINER_BYTES,
  FILE_HEADER_BYTES,
  FILE_SIGNATURE,
  Method,
  OBJECT_SIGNATURE,
  OBJECT_WORD,
  ObjectType,
  START_TIME_AT,
} from './layout';
import { addObject } from './objects';

/** Vector's tools write containers of 128 KB, and some loggers of a few MB. */
const LARGEST_OBJECT = 32 * 2 ** 20;
/** Nothing that holds a frame is longer. A longer one that claims to must not swallow those behind it. */
const LARGEST_FRAME_OBJECT = 1024;
const FRAME_TYPES = new Set(Object.values(ObjectType).filter((type) => type !== ObjectType.Container));
const MOST_PADDING = 4;

/** 0 if no object starts here. */
function sizeAt(view: DataView, at: number): number {
  if (view.getUint32(at, true) !== OBJECT_WORD) return 0;
  const size = view.getUint32(at + 8, true);
  const isAbsurd =
    size > LARGEST_FRAME_OBJECT && (size > LARGEST_OBJECT || FRAME_TYPES.has(view.getUint32(at + 12, true)));
  return size < BASE_HEADER_BYTES || isAbsurd ? 0 : size;
}

const viewOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** The objects in the containers' contents, which may be cut anywhere. */
class InnerStream {
  private readonly joiner = new Joiner();
  private rest: Buffer = Buffer.alloc(0);

  constructor(private readonly out: Collector) {}

  /** `position` is that of the container, in the file. */
  push(content: Buffer, position: number): void {
    const bytes = this.joiner.join(this.rest, content);
    const view = viewOf(bytes);
    let at = 0;
    while (at + BASE_HEADER_BYTES <= bytes.length) {
      const size = sizeAt(view, at);
      if (at + size > bytes.length) break;
      if (size === 0) {
        const found = bytes.indexOf(OBJECT_SIGNATURE, at + 1, 'latin1');
        const next = found < 0 ? bytes.length - (OBJECT_SIGNATURE.length - 1) : found;
        if (next - at > MOST_PADDING)
          this.out.skipBytes(position, 'its container holds something that is no object', next - at);
        at = next;
        continue;
      }
      const problem = addObject(bytes, view, at, size, this.out);
      if (problem) this.out.skipBytes(position, problem, size);
      at += size;
    }
    this.rest = bytes.subarray(at);
  }

  /** What was begun cannot be finished by what follows. */
  interrupt(position: number): void {
    if (this.rest.length > MOST_PADDING) this.out.skipBytes(position, 'an object is cut off there', this.rest.length);
    this.rest = Buffer.alloc(0);
  }
}

/** As much as there is of one that is cut off. Nothing if it is damaged. */
function contentOf(container: Buffer): Buffer | undefined {
  if (container.length < CONTAINER_BYTES) return undefined;
  const method = container.readUInt16LE(16);
  const claimed = container.readUInt32LE(24);
  const data = container.subarray(CONTAINER_BYTES);
  if (method === Method.Stored) return data;
  if (method !== Method.Zlib || claimed > LARGEST_OBJECT) return undefined;
  try {
    const chunkSize = Math.max(constants.Z_MIN_CHUNK, Math.min(claimed + 1, 1000 * data.length));
    return inflateSync(data, {
      finishFlush: constants.Z_SYNC_FLUSH,
      maxOutputLength: claimed || LARGEST_OBJECT,
      chunkSize,
    });
  } catch {
    return undefined;
  }
}

/** Goes to the next object of the file. False at its end. */
async function findObject(queue: ByteQueue, skip: (position: number, count: number) => void): Promise<boolean> {
  const from = queue.position;
  let isFound = false;
  while (!isFound && (await queue.need(BASE_HEADER_BYTES))) {
    isFound = sizeAt(viewOf(queue.bytes), 0) > 0;
    const next = isFound ? 0 : queue.bytes.indexOf(OBJECT_SIGNATURE, 1, 'latin1');
    queue.drop(next < 0 ? queue.bytes.length - (OBJECT_SIGNATURE.length - 1) : next);
  }
  if (!isFound) queue.drop(queue.bytes.length);
  if (queue.position - from > MOST_PADDING) skip(from, queue.position - from);
  return isFound;
}

function startOf(header: Buffer, out: Collector): number | null {
  const [year, month, , day, hour, minute, second, millisecond] = Array.from({ length: 8 }, (_, place) =>
    header.readUInt16LE(START_TIME_AT + 2 * place),
  );
  return fromWallClock([year!, month!, day!, hour!, minute!, second!], 1000 * millisecond!, out);
}

function readHeader(queue: ByteQueue, out: Collector): void {
  out.startAt(startOf(queue.bytes, out));
  const headerBytes = queue.bytes.readUInt32LE(4);
  queue.drop(headerBytes >= START_TIME_AT && headerBytes <= queue.bytes.length ? headerBytes : FILE_HEADER_BYTES);
}

/** Goes to the header of another file, if one was joined on here. */
async function findHeader(queue: ByteQueue): Promise<boolean> {
  if (!(await queue.need(MOST_PADDING + FILE_HEADER_BYTES))) return false;
  const at = queue.bytes.subarray(0, MOST_PADDING + FILE_SIGNATURE.length).indexOf(FILE_SIGNATURE, 0, 'latin1');
  if (at > 0) queue.drop(at);
  return at >= 0;
}

export const blfReader: LogReader = {
  name: 'blf',
  isText: false,
  // The zeros of the header's size tell it from text that starts with these letters.
  recognises: (head) =>
    head.toString('latin1', 0, 4) === FILE_SIGNATURE && head.subarray(4, FILE_HEADER_BYTES).includes(0),

  async *read({ bytes, title }, out) {
    const queue = new ByteQueue(bytes);
    if (!(await queue.need(FILE_HEADER_BYTES))) return out.remark('it ends inside its header');
    readHeader(queue, out);

    const inner = new InnerStream(out);
    const skip = (position: number, count: number): void => {
      out.skipBytes(position, 'the file is damaged there, or an object claims an absurd size', count);
      inner.interrupt(position);
    };
    for (let inflated = 0; await findObject(queue, skip);) {
      const size = queue.bytes.readUInt32LE(8);
      const isWhole = await queue.need(size);
      const { position } = queue;
      const object = queue.bytes.subarray(0, size);
      const content = object.readUInt32LE(12) === ObjectType.Container ? contentOf(object) : object;
      if (!content) {
        // Its size may be what is damaged, so the search goes on inside it.
        skip(position, MOST_PADDING + 1);
        queue.drop(MOST_PADDING + 1);
        continue;
      }
      checkInflation(title, position + object.length, (inflated += content.length));
      if (content === object) new InnerStream(out).push(object, position);
      else inner.push(content, position);
      if (!isWhole) out.skipBytes(position + object.length, 'the file is cut off there', size - object.length);
      queue.drop(size);
      yield;
      if (!(await findHeader(queue))) continue;
      inner.interrupt(queue.position);
      readHeader(queue, out);
    }
    inner.interrupt(queue.position);
  },
};
