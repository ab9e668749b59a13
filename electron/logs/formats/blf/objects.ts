import type { ErrorKind } from '../../../../shared/can/error-frame';
import {
  Flag,
  MAX_CLASSIC_LENGTH,
  MAX_EXTENDED_ID,
  MAX_FD_LENGTH,
  MAX_STANDARD_ID,
} from '../../../../shared/can/frame';
import type { Collector } from '../../reading/collector';
import { fdFlags, VectorBit } from '../fd-bits';
import { FdBit, MessageBit, OBJECT_HEADER_BYTES, ObjectType, TimeUnit } from './layout';

const Direction = { Sent: 1, Requested: 2 };
const HAS_VECTOR_CODE = 2;
const VECTOR_CODES: readonly (ErrorKind | undefined)[] = [
  'bit',
  'form',
  'stuff',
  undefined,
  'crc',
  'form',
  undefined,
  'ack',
];

/** By type, how much of a body must be there. */
const BODY_BYTES = new Map([
  [ObjectType.Message, 16],
  [ObjectType.Message2, 16],
  [ObjectType.FdMessage, 84],
  [ObjectType.FdMessage64, 40],
  [ObjectType.Error, 2],
  [ObjectType.ErrorExt, 9],
  [ObjectType.FdError64, 1],
]);

function framingOf(word: number): number {
  return word < 0 || (word & MAX_EXTENDED_ID) > MAX_STANDARD_ID ? Flag.Extended : 0;
}

const padded = new Uint8Array(MAX_FD_LENGTH);

function addFd64(
  bytes: Buffer,
  view: DataView,
  at: number,
  size: number,
  body: number,
  time: number,
  out: Collector,
): string | undefined {
  const word = view.getInt32(body + 4, true);
  const marks = view.getUint32(body + 12, true);
  const direction = bytes[body + 34];
  const extensionAt = bytes[body + 35]!;
  if (direction === Direction.Requested) return undefined;
  const [bus, id, code] = [out.channel(bytes[body]!), word & MAX_EXTENDED_ID, bytes[body + 1]!];
  const flags = framingOf(word) | (direction === Direction.Sent ? Flag.Sent : 0);
  // Real files claim more bytes than they store.
  padded
    .fill(0)
    .set(bytes.subarray(body + 40, Math.min(at + (extensionAt || size), at + size, body + 40 + MAX_FD_LENGTH)));
  if (marks & VectorBit.Remote || !(marks & VectorBit.Fd))
    return out.addClassic(time, bus, id, flags | (marks & VectorBit.Remote ? Flag.Remote : 0), padded, code);
  return out.add(time, bus, id, flags | fdFlags(marks, VectorBit), padded, Math.min(bytes[body + 2]!, MAX_FD_LENGTH));
}

/** Adds the frame that a whole object holds, if it is of a type that holds one. Returns what is wrong with it. */
export function addObject(bytes: Buffer, view: DataView, at: number, size: number, out: Collector): string | undefined {
  const type = view.getUint32(at + 12, true);
  const needed = type === ObjectType.Message ? 16 : BODY_BYTES.get(type);
  if (needed === undefined) return undefined;
  const body = at + view.getUint16(at + 4, true);
  if (body < at + OBJECT_HEADER_BYTES || body + needed > at + size) return 'an object is too short for its type';
  const ticks = view.getUint32(at + 28, true) * 2 ** 32 + view.getUint32(at + 24, true);
  const time = view.getUint32(at + 16, true) === TimeUnit.TenMicroseconds ? ticks * 10 : Math.round(ticks / 1000);

  if (type === ObjectType.FdMessage64) return addFd64(bytes, view, at, size, body, time, out);
  if (type === ObjectType.FdError64) return out.addError(time, out.channel(bytes[body]!));
  const bus = out.channel(view.getUint16(body, true));
  if (type === ObjectType.Error) return out.addError(time, bus);
  if (type === ObjectType.ErrorExt) {
    return out.addError(
      time,
      bus,
      bytes[body + 4]! & HAS_VECTOR_CODE ? VECTOR_CODES[bytes[body + 8]! & 0x3f] : undefined,
    );
  }
  const word = view.getInt32(body + 4, true);
  const marks = bytes[body + 2]!;
  const flags =
    framingOf(word) | (marks & MessageBit.Sent ? Flag.Sent : 0) | (marks & MessageBit.Remote ? Flag.Remote : 0);
  const id = word & MAX_EXTENDED_ID;
  if (type !== ObjectType.FdMessage)
    return out.addClassic(time, bus, id, flags, bytes, bytes[body + 3]!, body + MAX_CLASSIC_LENGTH);
  if (flags & Flag.Remote || !(bytes[body + 13]! & FdBit.Fd))
    return out.addClassic(time, bus, id, flags, bytes, bytes[body + 3]!, body + 20);
  return out.add(
    time,
    bus,
    id,
    flags | fdFlags(bytes[body + 13]!, FdBit),
    bytes,
    Math.min(bytes[body + 14]!, MAX_FD_LENGTH),
    body + 20,
  );
}
