import type { LogReader } from '../../log-format';
import { ByteQueue, readRecords, type RecordFormat } from '../../reading/byte-queue';
import type { Collector } from '../../reading/collector';
import { addPacket, readWord } from './packet';

export const Block = { Section: 0x0a0d0d0a, Interface: 1, SimplePacket: 3, Packet: 6 };
export const Option = { Name: 2, Resolution: 9, Offset: 14, PacketFlags: 2 };
export const Direction = { In: 1, Out: 2 };
export const BYTE_ORDER_MAGIC = 0x1a2b3c4d;

const KNOWN_BLOCKS = new Set(Object.values(Block));
const SHORTEST_BLOCK = 12;
const LONGEST_BLOCK = 2 ** 20;
const MOST_INTERFACES = 65_536;

interface Interface {
  readonly linkType: number;
  readonly name: string;
  readonly ticksPerSecond: bigint;
  readonly offsetSeconds: number;
}

class PcapngParser implements RecordFormat {
  readonly headerBytes = SHORTEST_BLOCK;
  private isLittleEndian = true;
  private interfaces: Interface[] = [];
  private lastTime = 0;

  constructor(private readonly out: Collector) {}

  size(bytes: Buffer, at: number, isBehindDamage: boolean): number {
    // Like packets repeat their words, so two equal sizes alone would pass for an unknown block and hide what it spans.
    if (isBehindDamage && !KNOWN_BLOCKS.has(this.word(bytes, at))) return 0;
    const isLittleEndian =
      bytes.readUInt32LE(at) === Block.Section ? bytes.readUInt32LE(at + 8) === BYTE_ORDER_MAGIC : this.isLittleEndian;
    const size = readWord(bytes, at + 4, isLittleEndian);
    if (size < SHORTEST_BLOCK || size > LONGEST_BLOCK || size % 4 !== 0) return 0;
    // A block ends in its size again, which can be checked once it is all here.
    return at + size > bytes.length || readWord(bytes, at + size - 4, isLittleEndian) === size ? size : 0;
  }

  read(bytes: Buffer, at: number, size: number): string | undefined {
    const [type, end] = [this.word(bytes, at), at + size - 4];
    if (type === Block.Section) {
      this.isLittleEndian = bytes.readUInt32LE(at + 8) === BYTE_ORDER_MAGIC;
      this.interfaces = [];
    } else if (type === Block.Interface && size >= 20) this.readInterface(bytes, at, end);
    else if (type === Block.SimplePacket && size >= 16) {
      this.out.remark('{} had no time, and got that of the frame before');
      return this.add(bytes, at + 12, end, this.interfaces[0], this.word(bytes, at + 8), false);
    } else if (type === Block.Packet) return size >= 32 ? this.readPacket(bytes, at, end) : 'its block is too short';
    return undefined;
  }

  private word(bytes: Buffer, at: number): number {
    return readWord(bytes, at, this.isLittleEndian);
  }

  private half(bytes: Buffer, at: number): number {
    return this.isLittleEndian ? bytes.readUInt16LE(at) : bytes.readUInt16BE(at);
  }

  private option(bytes: Buffer, from: number, end: number, wanted: number): Buffer | undefined {
    for (let at = from; at + 4 <= end && this.half(bytes, at) !== 0; at += 4 + ((this.half(bytes, at + 2) + 3) & ~3)) {
      if (this.half(bytes, at) === wanted)
        return bytes.subarray(at + 4, Math.min(end, at + 4 + this.half(bytes, at + 2)));
    }
    return undefined;
  }

  private readInterface(bytes: Buffer, at: number, end: number): void {
    if (this.interfaces.length >= MOST_INTERFACES) return;
    const [name, resolution, offset] = [Option.Name, Option.Resolution, Option.Offset].map((code) =>
      this.option(bytes, at + 16, end, code),
    );
    const exponent = resolution?.[0] ?? 6;
    this.interfaces.push({
      linkType: this.half(bytes, at + 8),
      name: name?.toString('utf8').replace(/\0[^]*/, '') || `can${this.interfaces.length}`,
      ticksPerSecond: (exponent & 0x80 ? 2n : 10n) ** BigInt(exponent & 0x7f),
      offsetSeconds:
        offset?.length === 8 ? Number(this.isLittleEndian ? offset.readBigInt64LE() : offset.readBigInt64BE()) : 0,
    });
  }

  private readPacket(bytes: Buffer, at: number, end: number): string | undefined {
    const source = this.interfaces[this.word(bytes, at + 8)];
    const high = this.word(bytes, at + 12);
    const low = this.word(bytes, at + 16);
    const dataEnd = at + 28 + this.word(bytes, at + 20);
    if (!source || dataEnd > end) return 'its packet is damaged';
    const micros =
      source.ticksPerSecond === 1_000_000n
        ? high * 2 ** 32 + low
        : Number((((BigInt(high) << 32n) + BigInt(low)) * 1_000_000n) / source.ticksPerSecond);
    this.lastTime = micros + source.offsetSeconds * 1e6;
    const flags = this.option(bytes, dataEnd + (-(dataEnd - at) & 3), end, Option.PacketFlags);
    return this.add(
      bytes,
      at + 28,
      dataEnd,
      source,
      this.word(bytes, at + 24),
      flags?.length === 4 && (this.word(flags, 0) & 3) === Direction.Out,
    );
  }

  private add(
    bytes: Buffer,
    start: number,
    end: number,
    source: Interface | undefined,
    originalLength: number,
    isSent: boolean,
  ): string | undefined {
    if (!source) return 'its packet is damaged';
    const packet = {
      time: this.lastTime,
      linkType: source.linkType,
      isLittleEndian: this.isLittleEndian,
      isSent,
      bus: source.name,
      originalLength,
    };
    return addPacket(bytes, start, end, packet, this.out);
  }
}

export const pcapngReader: LogReader = {
  name: 'pcapng',
  isText: false,
  recognises: (head) =>
    head.length >= SHORTEST_BLOCK &&
    head.readUInt32LE(0) === Block.Section &&
    [head.readUInt32LE(8), head.readUInt32BE(8)].includes(BYTE_ORDER_MAGIC),
  read: ({ bytes }, out) => readRecords(new ByteQueue(bytes), new PcapngParser(out), out.skipBytes),
};
