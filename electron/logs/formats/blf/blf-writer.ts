import { deflateSync } from 'node:zlib';
import { frameAt } from '../../../../shared/can/batch';
import { Flag, type Frame } from '../../../../shared/can/frame';
import type { LogWriter } from '../../log-format';
import { toWallClock } from '../../reading/local-time';
import { lengthCodeOf, NumberedLog } from '../../writing';
import { fdMarks } from '../fd-bits';
import {
  BASE_HEADER_BYTES,
  CONTAINER_BYTES,
  EXTENDED_BIT,
  FdBit,
  FILE_HEADER_BYTES,
  FILE_SIGNATURE,
  MessageBit,
  Method,
  OBJECT_HEADER_BYTES,
  OBJECT_WORD,
  ObjectType,
  START_TIME_AT,
  STOP_TIME_AT,
  TimeUnit,
} from './layout';

const CONTENT_BYTES = 131_072;
const VERSIONS = [5, 0, 0, 0, 2, 6, 8, 1];
const [MESSAGE_BYTES, ERROR_BYTES, FD_BYTES] = [16, 32, 84];

function writeBase(out: Buffer, at: number, headerBytes: number, size: number, type: number): void {
  out.writeUInt32LE(OBJECT_WORD, at);
  out.writeUInt16LE(headerBytes, at + 4);
  out.writeUInt16LE(1, at + 6);
  out.writeUInt32LE(size, at + 8);
  out.writeUInt32LE(type, at + 12);
}

/** `out` is zeros from `at` on. Returns where the object ends. */
function writeObject(out: Buffer, at: number, time: number, channel: number, frame: Frame): number {
  const { id, flags, data } = frame;
  const [type, bodyBytes] =
    flags & Flag.Error
      ? [ObjectType.ErrorExt, ERROR_BYTES]
      : flags & Flag.Fd
        ? [ObjectType.FdMessage, FD_BYTES]
        : [ObjectType.Message, MESSAGE_BYTES];
  const body = at + OBJECT_HEADER_BYTES;
  writeBase(out, at, OBJECT_HEADER_BYTES, OBJECT_HEADER_BYTES + bodyBytes, type);
  out.writeUInt32LE(TimeUnit.Nanoseconds, at + 16);
  out.writeBigUInt64LE(BigInt(time) * 1000n, at + 24);
  out.writeUInt16LE(channel, body);
  if (flags & Flag.Error) return body + bodyBytes;

  out[body + 2] = (flags & Flag.Sent ? MessageBit.Sent : 0) | (flags & Flag.Remote ? MessageBit.Remote : 0);
  out[body + 3] = lengthCodeOf(frame);
  out.writeUInt32LE(flags & Flag.Extended ? EXTENDED_BIT + id : id, body + 4);
  if (flags & Flag.Fd) {
    out[body + 13] = fdMarks(flags, FdBit);
    out[body + 14] = data.length;
  }
  out.set(data, body + (flags & Flag.Fd ? 20 : 8));
  return body + bodyBytes;
}

function containerOf(content: Buffer): Buffer {
  const packed = deflateSync(content, { level: 4 });
  const size = CONTAINER_BYTES + packed.length;
  // The format pads by the remainder, and not up to a multiple.
  const container = Buffer.alloc(size + (size % 4));
  writeBase(container, 0, BASE_HEADER_BYTES, size, ObjectType.Container);
  container.writeUInt16LE(Method.Zlib, 16);
  container.writeUInt32LE(content.length, 24);
  packed.copy(container, CONTAINER_BYTES);
  return container;
}

function writeTime(header: Buffer, at: number, time: number): void {
  const [year, month, ...rest] = toWallClock(time);
  const parts = [year, month, new Date(time / 1000).getDay(), ...rest, Math.floor(time / 1000) % 1000];
  parts.forEach((part, place) => header.writeUInt16LE(part, at + 2 * place));
}

export const blfWriter: LogWriter = async function* (source, warn) {
  const log = await NumberedLog.of(source);
  let [fileBytes, plainBytes, count, lastTime] = [FILE_HEADER_BYTES, FILE_HEADER_BYTES, 0, 0];
  const pack = (content: Buffer): Buffer => {
    const container = containerOf(content);
    fileBytes += container.length;
    plainBytes += CONTAINER_BYTES + content.length;
    return container;
  };
  yield Buffer.alloc(FILE_HEADER_BYTES);

  const content = Buffer.alloc(CONTENT_BYTES + OBJECT_HEADER_BYTES + FD_BYTES);
  let at = 0;
  for await (const batch of log.batches) {
    for (let index = 0; index < batch.count; index++, count++) {
      const frame = frameAt(batch, index);
      if (frame.flags & Flag.Error) log.shortfalls.noteError(frame);
      lastTime = log.sinceStart(batch.time[index]!);
      at = writeObject(content, at, lastTime, log.channelOf(batch.bus[index]!), frame);
      if (at < CONTENT_BYTES) continue;
      yield pack(content.subarray(0, CONTENT_BYTES));
      content.copyWithin(0, CONTENT_BYTES, at).fill(0, (at -= CONTENT_BYTES));
    }
  }
  if (at > 0) yield pack(content.subarray(0, at));

  const header = Buffer.alloc(FILE_HEADER_BYTES);
  header.write(FILE_SIGNATURE, 'latin1');
  header.writeUInt32LE(FILE_HEADER_BYTES, 4);
  header.set(VERSIONS, 8);
  header.writeBigUInt64LE(BigInt(fileBytes), 16);
  header.writeBigUInt64LE(BigInt(plainBytes), 24);
  header.writeUInt32LE(count % 2 ** 32, 32);
  if (log.start !== null) {
    writeTime(header, START_TIME_AT, log.start);
    writeTime(header, STOP_TIME_AT, log.start + lastTime);
  }
  yield { header };
  log.tell(warn);
};
