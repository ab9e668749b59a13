import { frameAt } from '../../../../shared/can/batch';
import { EXCESS_DLC_MASK, Flag, type Frame } from '../../../../shared/can/frame';
import type { LogWriter } from '../../log-format';
import { lengthCodeOf, Shortfalls } from '../../writing';
import { fdMarks } from '../fd-bits';
import { CLASSIC_BYTES, FD_BYTES, FdBit, HEADER_BYTES, IdBit, LinkType } from './packet';
import { Block, BYTE_ORDER_MAGIC, Direction, Option } from './pcapng-reader';

/** Around the frame: the block's head and tail, the flags option, and the end of options. */
const PACKET_OVERHEAD = 28 + 8 + 4 + 4;
const LONGEST_NAME_BYTES = 1024;

function writeBlockEnds(out: Buffer, at: number, type: number, size: number): void {
  out.writeUInt32LE(type, at);
  out.writeUInt32LE(size, at + 4);
  out.writeUInt32LE(size, at + size - 4);
}

function sectionBlock(): Buffer {
  const block = Buffer.alloc(28);
  writeBlockEnds(block, 0, Block.Section, block.length);
  block.writeUInt32LE(BYTE_ORDER_MAGIC, 8);
  block.writeUInt16LE(1, 12);
  return block.fill(0xff, 16, 24);
}

function interfaceBlock(name: string): Buffer {
  const text = Buffer.from(name).subarray(0, LONGEST_NAME_BYTES);
  const block = Buffer.alloc(28 + ((text.length + 3) & ~3));
  writeBlockEnds(block, 0, Block.Interface, block.length);
  block.writeUInt16LE(LinkType.SocketCan, 8);
  block.writeUInt16LE(Option.Name, 16);
  block.writeUInt16LE(text.length, 18);
  text.copy(block, 20);
  return block;
}

/** `out` is zeros from `at` on. Returns where the block ends. */
function writePacket(out: Buffer, at: number, time: number, bus: number, frame: Frame): number {
  const { id, flags, data } = frame;
  const length = flags & Flag.Fd ? FD_BYTES : CLASSIC_BYTES;
  writeBlockEnds(out, at, Block.Packet, PACKET_OVERHEAD + length);
  [bus, Math.floor(time / 2 ** 32), time % 2 ** 32, length, length].forEach((word, place) =>
    out.writeUInt32LE(word, at + 8 + 4 * place),
  );

  const start = at + 28;
  const kind =
    (flags & Flag.Extended ? IdBit.Extended : 0) |
    (flags & Flag.Remote ? IdBit.Remote : 0) |
    (flags & Flag.Error ? IdBit.Error : 0);
  out.writeUInt32BE((id | kind) >>> 0, start);
  out[start + 4] = data.length;
  if (flags & Flag.Fd) out[start + 5] = fdMarks(flags, FdBit);
  if (flags & EXCESS_DLC_MASK) out[start + 7] = lengthCodeOf(frame);
  out.set(data, start + HEADER_BYTES);

  out.writeUInt16LE(Option.PacketFlags, start + length);
  out.writeUInt16LE(4, start + length + 2);
  out.writeUInt32LE(flags & Flag.Sent ? Direction.Out : Direction.In, start + length + 4);
  return at + PACKET_OVERHEAD + length;
}

export const pcapngWriter: LogWriter = async function* (source, warn) {
  const shortfalls = new Shortfalls();
  yield sectionBlock();
  let declared = 0;
  for await (const batch of source.batches) {
    for (; declared < source.buses.length; declared++) yield interfaceBlock(source.buses[declared]!.name);
    const out = Buffer.alloc(batch.count * (PACKET_OVERHEAD + FD_BYTES));
    let at = 0;
    for (let index = 0; index < batch.count; index++) {
      at = writePacket(
        out,
        at,
        shortfalls.clamp((source.epoch ?? 0) + batch.time[index]!),
        batch.bus[index]!,
        frameAt(batch, index),
      );
    }
    yield out.subarray(0, at);
  }
  shortfalls.tell(warn);
};
