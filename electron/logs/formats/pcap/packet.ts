import {
  Flag,
  MAX_CLASSIC_LENGTH,
  MAX_EXTENDED_ID,
  MAX_FD_LENGTH,
  MAX_STANDARD_ID,
} from '../../../../shared/can/frame';
import type { Collector } from '../../reading/collector';
import { fdFlags } from '../fd-bits';

export const LinkType = { SocketCan: 227, Cooked: 113, Cooked2: 276 };
export const IdBit = { Extended: 0x80000000, Remote: 0x40000000, Error: 0x20000000 };
export const FdBit = { Fd: 4, BitRateSwitch: 1, ErrorState: 2 };
export const [HEADER_BYTES, CLASSIC_BYTES, FD_BYTES] = [8, 16, 72];

const Protocol = { Classic: 0x0c, Fd: 0x0d, Xl: 0x0e };
const OUTGOING = 4;
const XL_MARK = 0x80;

/** What a capture file says of a packet. */
export interface Packet {
  time: number;
  linkType: number;
  isLittleEndian: boolean;
  isSent: boolean;
  /** The name of its bus, unless the packet has an interface of its own. */
  bus: string | undefined;
  originalLength: number;
}

/** Adds the frame that the packet from `start` to `end` holds. Returns what is wrong with it, if anything. */
export function addPacket(
  bytes: Buffer,
  start: number,
  end: number,
  packet: Packet,
  out: Collector,
): string | undefined {
  const { linkType, time } = packet;
  const cookedBytes = linkType === LinkType.Cooked ? 16 : linkType === LinkType.Cooked2 ? 20 : 0;
  if (cookedBytes === 0 && linkType !== LinkType.SocketCan)
    return void out.remark('{} of other networks than CAN were passed over');
  const at = start + cookedBytes;
  if (at + HEADER_BYTES > end) return 'its packet is too short for a frame';

  let { isSent, bus = 'can0' } = packet;
  // Old captures have junk in the flags of classic frames.
  let isFd = packet.originalLength === FD_BYTES || (bytes[at + 5]! >> 2 === 1 && bytes.readUInt16LE(at + 6) === 0);
  if (cookedBytes > 0) {
    const isFirstKind = linkType === LinkType.Cooked;
    const protocol = bytes.readUInt16BE(start + (isFirstKind ? 14 : 0));
    if (protocol === Protocol.Xl) return 'CAN XL is not read';
    if (protocol !== Protocol.Classic && protocol !== Protocol.Fd)
      return void out.remark('{} of other networks than CAN were passed over');
    isFd = protocol === Protocol.Fd;
    isSent ||= (isFirstKind ? bytes.readUInt16BE(start) : bytes[start + 10]) === OUTGOING;
    if (!isFirstKind && (packet.bus ?? 'any') === 'any') bus = `if${bytes.readUInt32BE(start + 4)}`;
  }
  const word = cookedBytes > 0 && packet.isLittleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
  const [length, marks, code] = [bytes[at + 4]!, bytes[at + 5]!, bytes[at + 7]!];
  if (length & XL_MARK) return 'CAN XL is not read';
  isFd ||= length > MAX_CLASSIC_LENGTH;
  const isRemote = !isFd && (word & (IdBit.Remote | IdBit.Error)) === IdBit.Remote;
  if (length > MAX_FD_LENGTH || (!isRemote && at + HEADER_BYTES + length > end))
    return 'its packet has fewer bytes than its length says';

  const [id, data] = [word & MAX_EXTENDED_ID, at + HEADER_BYTES];
  const sent = isSent ? Flag.Sent : 0;
  if (word & IdBit.Error)
    return out.add(time, out.bus(bus), id, Flag.Error | sent, bytes, Math.min(length, MAX_CLASSIC_LENGTH), data);
  const flags = sent | (word & IdBit.Extended || id > MAX_STANDARD_ID ? Flag.Extended : 0);
  if (!isFd)
    return out.addClassic(
      time,
      out.bus(bus),
      id,
      flags | (isRemote ? Flag.Remote : 0),
      bytes,
      length === MAX_CLASSIC_LENGTH ? Math.max(length, code) : length,
      data,
    );
  return out.add(time, out.bus(bus), id, flags | fdFlags(marks, FdBit), bytes, length, data);
}

export function readWord(bytes: Buffer, at: number, isLittleEndian: boolean): number {
  return isLittleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
}
