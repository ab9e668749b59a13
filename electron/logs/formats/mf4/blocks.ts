import { closeSync, fstatSync, openSync, readSync } from 'node:fs';

const BLOCK_HEADER_BYTES = 24;

const MOST_LINKS = 1 << 20;
/** Enough for what is read of any block that holds no records. */
const MOST_DATA_BYTES = 4096;
const MOST_BLOCKS = 1_000_000;
const SEARCH_BYTES = 1 << 20;

export interface MdfBlock {
  readonly kind: string;
  readonly position: number;
  readonly links: readonly number[];
  /** Where its data starts, and how much it claims. */
  readonly dataAt: number;
  readonly dataBytes: number;
  /** The start of its data, filled up with zeros. */
  readonly data: Buffer;
}

export function readUint64(bytes: Buffer, at: number): number {
  return bytes.readUInt32LE(at + 4) * 2 ** 32 + bytes.readUInt32LE(at);
}

/** The blocks of an MDF 4 file, which point to each other by their places. */
export class MdfFile {
  readonly size: number;
  /** How often a link has led to no block. */
  brokenLinks = 0;
  private readonly descriptor: number;
  private blocksRead = 0;

  /** `onDamage` hears of a link that leads to no block. */
  constructor(
    path: string,
    private readonly onDamage: (position: number) => void,
  ) {
    this.descriptor = openSync(path, 'r');
    this.size = fstatSync(this.descriptor).size;
  }

  /** Fewer at the end of the file. */
  read(position: number, count: number): Buffer {
    const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(count, this.size - position)));
    return bytes.length > 0 ? bytes.subarray(0, readSync(this.descriptor, bytes, 0, bytes.length, position)) : bytes;
  }

  /** Nothing for a link of 0. */
  block(position: number | undefined): MdfBlock | undefined {
    if (!position) return undefined;
    const header = this.read(position, BLOCK_HEADER_BYTES);
    const linkCount =
      header.length === BLOCK_HEADER_BYTES && header.toString('latin1', 0, 2) === '##' ? readUint64(header, 16) : NaN;
    const dataAt = position + BLOCK_HEADER_BYTES + 8 * linkCount;
    if (!(linkCount <= MOST_LINKS && dataAt <= this.size) || ++this.blocksRead > MOST_BLOCKS) {
      this.brokenLinks++;
      return void this.onDamage(position);
    }

    const linkBytes = this.read(position + BLOCK_HEADER_BYTES, 8 * linkCount);
    const dataBytes = Math.max(0, position + readUint64(header, 8) - dataAt);
    const data = Buffer.concat(
      [this.read(dataAt, Math.min(dataBytes, MOST_DATA_BYTES))],
      Math.max(64, Math.min(dataBytes, MOST_DATA_BYTES)),
    );
    const links = Array.from({ length: linkCount }, (_, link) => readUint64(linkBytes, 8 * link));
    return { kind: header.toString('latin1', 2, 4), position, links, dataAt, dataBytes, data };
  }

  /** Blocks of a kind that each name the next in their first link. `seen` ends a loop. */
  *chain(first: number | undefined, kind: string, seen = new Set<number>()): Generator<MdfBlock> {
    for (
      let block = this.block(first);
      block?.kind === kind && !seen.has(block.position);
      block = this.block(block.links[0])
    ) {
      seen.add(block.position);
      yield block;
    }
  }

  /** Every block of a kind, by a search of the whole file. */
  *search(kind: string): Generator<MdfBlock> {
    const mark = Buffer.from(`##${kind}\0\0\0\0`, 'latin1');
    for (let from = 0; from < this.size; from += SEARCH_BYTES) {
      const bytes = this.read(from, SEARCH_BYTES);
      for (let at = -1; (at = bytes.indexOf(mark, at + 1)) >= 0;) {
        const block = at % 8 === 0 && this.block(from + at);
        if (block) yield block;
      }
    }
  }

  text(position: number | undefined): string {
    return (
      this.block(position)
        ?.data.toString('utf8')
        .replace(/\0[^]*/, '') ?? ''
    );
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
