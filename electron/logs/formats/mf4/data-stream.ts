import { inflateSync } from 'node:zlib';
import type { Collector } from '../../reading/collector';
import { checkInflation } from '../../reading/inflation';
import { readUint64, type MdfBlock, type MdfFile } from './blocks';

const WINDOW_BYTES = 256 * 1024;
/** Writers pack about 4 MB at a time. */
const LARGEST_PACKED_BLOCK = 64 * 2 ** 20;
const ZIP_HEADER_BYTES = 24;
const HAS_EQUAL_LENGTHS = 1;
const Zip = { Plain: 0, Transposed: 1 };

interface Segment {
  readonly position: number;
  /** Nothing for blocks that are lost. */
  readonly block?: MdfBlock;
  /** In the stream. */
  readonly start: number;
  readonly length: number;
}

function untranspose(bytes: Buffer, columns: number): Buffer {
  const rows = columns > 0 ? Math.floor(bytes.length / columns) : 0;
  const result = Buffer.from(bytes);
  for (let column = 0; rows > 0 && column < columns; column++) {
    for (let row = 0; row < rows; row++) result[row * columns + column] = bytes[column * rows + row]!;
  }
  return result;
}

interface Listed {
  readonly position: number;
  /** Nothing if it is lost. */
  readonly block?: MdfBlock;
  /** In the stream, by its list. */
  readonly statedStart: number;
}

function dataBlocks(file: MdfFile, link: number | undefined): Listed[] {
  const first = file.block(link);
  if (first?.kind !== 'HL' && first?.kind !== 'DL')
    return first ? [{ position: first.position, block: first, statedStart: 0 }] : [];
  const listed = new Map<number, Listed>();
  for (const { links, data, dataAt } of file.chain(first.kind === 'HL' ? first.links[0] : link, 'DL')) {
    const starts = Buffer.concat([file.read(dataAt + 8, 8 * links.length)], 8 * links.length);
    links.slice(1).forEach((position, place) => {
      const statedStart =
        data[0]! & HAS_EQUAL_LENGTHS ? listed.size * readUint64(data, 8) : readUint64(starts, 8 * place);
      if (position && !listed.has(position))
        listed.set(position, { position, block: file.block(position), statedStart });
    });
  }
  return [...listed.values()];
}

/** The bytes of a data block, or of a list of them, which may be packed. It holds one window of them at a time. */
export class DataStream {
  readonly length: number;
  private readonly segments: Segment[] = [];
  private window: { start: number; bytes: Buffer } = { start: 0, bytes: Buffer.alloc(0) };

  /** If it `isOpenEnded`, the file was not finalized, and the length of its last block is not known. */
  constructor(
    private readonly file: MdfFile,
    link: number | undefined,
    private readonly out: Collector,
    { title, isOpenEnded }: { title: string; isOpenEnded: boolean },
  ) {
    let start = 0;
    let lostAt: number | undefined;
    const blocks = dataBlocks(file, link);
    for (const { position, block, statedStart } of blocks) {
      if (!block || !['DT', 'SD', 'DZ'].includes(block.kind)) {
        lostAt ??= position;
        continue;
      }
      // Without a gap of the right size, all that follows would be read out of step.
      if (lostAt !== undefined) {
        if (statedStart <= start) {
          out.damage(`a block is lost at byte ${lostAt}, and the blocks listed behind it cannot be placed`);
          break;
        }
        this.segments.push({ position: lostAt, start, length: statedStart - start });
        [start, lostAt] = [statedStart, undefined];
      }
      const stored = file.size - block.dataAt;
      let length = isOpenEnded && block === blocks.at(-1)!.block ? stored : Math.min(block.dataBytes, stored);
      if (block.dataBytes > stored) out.skipBytes(file.size, 'the file is cut off there', block.dataBytes - stored);
      if (block.kind === 'DZ') length = Math.min(readUint64(block.data, 8), LARGEST_PACKED_BLOCK);
      if (length > 0) this.segments.push({ position, block, start, length });
      start += length;
    }
    checkInflation(title, file.size, start);
    this.length = start;
  }

  /** Where a byte of the stream lies in the file, or its packed block does. */
  positionOf(offset: number): number {
    const segment = this.segmentAt(offset);
    if (!segment) return this.file.size;
    const { block, position, start } = segment;
    return !block || block.kind === 'DZ' ? position : block.dataAt + offset - start;
  }

  /** Where the stream goes on behind the block that holds a byte. */
  endOfBlock(offset: number): number {
    const segment = this.segmentAt(offset);
    return segment ? segment.start + segment.length : this.length;
  }

  /** Nothing if they are not all there. They stay valid. */
  read(offset: number, count: number): Buffer | undefined {
    if (count === 0) return Buffer.alloc(0);
    if (!(offset + count <= this.length)) return undefined;
    if (offset < this.window.start || offset >= this.window.start + this.window.bytes.length) this.moveWindow(offset);
    const first = this.window.bytes.subarray(offset - this.window.start, offset - this.window.start + count);
    if (first.length === count) return first;
    const rest = first.length > 0 ? this.read(offset + first.length, count - first.length) : undefined;
    return rest && Buffer.concat([first, rest]);
  }

  private segmentAt(offset: number): Segment | undefined {
    let [low, high] = [0, this.segments.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.segments[middle]!.start <= offset) low = middle;
      else high = middle - 1;
    }
    return offset < this.length ? this.segments[low] : undefined;
  }

  private moveWindow(offset: number): void {
    const { block, start, length } = this.segmentAt(offset)!;
    this.window =
      !block || block.kind === 'DZ'
        ? { start, bytes: block ? this.inflate(block, length) : Buffer.alloc(0) }
        : {
            start: offset,
            bytes: this.file.read(block.dataAt + offset - start, Math.min(WINDOW_BYTES, start + length - offset)),
          };
  }

  /** Empty if it cannot be. */
  private inflate({ data, dataAt }: MdfBlock, length: number): Buffer {
    const zip = data[2];
    if (zip !== Zip.Plain && zip !== Zip.Transposed)
      this.out.remark('it is packed with zstd or LZ4, which is not read; save it with deflate');
    try {
      const bytes = inflateSync(
        this.file.read(dataAt + ZIP_HEADER_BYTES, Math.min(readUint64(data, 16), LARGEST_PACKED_BLOCK)),
        { maxOutputLength: length },
      );
      return zip === Zip.Transposed ? untranspose(bytes, data.readUInt32LE(4)) : bytes;
    } catch {
      return Buffer.alloc(0);
    }
  }
}
