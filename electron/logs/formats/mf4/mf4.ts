import { BatchBuilder, lengthAt, type FrameBatch } from '../../../../shared/can/batch';
import type { LogReader } from '../../log-format';
import { EARLIEST_UNIX_TIME, type Collector } from '../../reading/collector';
import { fromZonelessTime } from '../../reading/local-time';
import { mergeByTime } from '../../reading/merge';
import { MdfFile, type MdfBlock } from './blocks';
import { readGroup } from './channels';
import { DataStream } from './data-stream';
import { RecordReader, type DataGroup } from './records';

const ID_BYTES = 64;
const Unfinalized = { LastLength: 0x04, Offsets: 0x40 };
const IS_LOCAL_TIME = 1;
/** A logger writes its buses up to a second out of step, which is fewer frames than this. */
const SORTED_WITHIN = 32_768;

/** Sorts by time, as far as a frame is less than `SORTED_WITHIN` from its place. */
function* nearlySorted(batches: Iterable<FrameBatch>): Generator<FrameBatch> {
  const held = new BatchBuilder();
  function release(keep: number): FrameBatch {
    const all = held.take();
    const order = Array.from({ length: all.count }, (_, index) => index).sort((a, b) => all.time[a]! - all.time[b]!);
    const released = new BatchBuilder();
    order.forEach((index, place) => (place < all.count - keep ? released : held).copy(all, index));
    return released.view();
  }
  for (const batch of batches) {
    held.append(batch);
    if (held.count >= 2 * SORTED_WITHIN) yield release(SORTED_WITHIN);
  }
  yield release(0);
}

/** Where their chain is broken, those behind the break are searched for. */
function dataGroupBlocks(file: MdfFile, header: MdfBlock): MdfBlock[] {
  const blocks = [...file.chain(header.links[0], 'DG')];
  const next = (blocks.at(-1) ?? header).links[0];
  if (!next || blocks.some(({ position }) => position === next)) return blocks;
  const known = new Set(blocks.flatMap(({ links }) => links.slice(1, 3)));
  for (const block of file.search('DG')) {
    const links = block.links.slice(1, 3);
    if (links.some((link) => !link || known.has(link))) continue;
    for (const link of links) known.add(link);
    blocks.push(block);
  }
  return blocks;
}

function readDataGroups(
  file: MdfFile,
  header: MdfBlock,
  unfinalized: number,
  title: string,
  out: Collector,
): DataGroup[] {
  const blocks = dataGroupBlocks(file, header);
  const lastData = blocks.reduce((last, { links }) => Math.max(last, links[2] ?? 0), 0);
  return blocks.flatMap((block) => {
    const groups = [...file.chain(block.links[1], 'CG')].map((group) => readGroup(file, group));
    const idBytes = block.data[0]!;
    const damaged = groups.find(({ isDamaged }) => isDamaged);
    if (damaged)
      out.damage(
        `the channels of the group at byte ${damaged.position} are cut off or damaged, so its records are not read`,
      );
    if (!groups.some(({ frames }) => frames)) return [];
    if (![0, 1, 2, 4, 8].includes(idBytes)) {
      out.skipBytes(block.position, 'a data group is damaged', block.dataBytes || 1);
      return [];
    }
    const isOpenEnded = (unfinalized & Unfinalized.LastLength) !== 0 && block.links[2] === lastData;
    const links = groups
      .flatMap(({ frames }) => frames?.payload?.link || [])
      .filter((link) => !groups.some(({ position }) => position === link));
    if (links.some((link) => link >= file.size))
      out.damage('it is cut off before the data bytes of its frames, which are stored apart from their times and IDs');
    return {
      idBytes,
      groups,
      records: new DataStream(file, block.links[2], out, { title, isOpenEnded }),
      payloads: new Map(links.map((link) => [link, new DataStream(file, link, out, { title, isOpenEnded: false })])),
      hasWrongOffsets: (unfinalized & Unfinalized.Offsets) !== 0,
    };
  });
}

export const mf4Reader: LogReader = {
  name: 'mf4',
  isText: false,
  recognises: (head) => /^(?:MDF {5}|UnFinMF )\d/.test(head.toString('latin1', 0, 9)),

  async *read(input, out) {
    const file = new MdfFile(await input.file(), (position) =>
      out.skipBytes(position, 'a block is missing there, so the file is cut off or damaged', 1),
    );
    try {
      const id = Buffer.concat([file.read(0, ID_BYTES)], ID_BYTES);
      if (id.readUInt16LE(28) < 400) return out.remark('it is MDF 3, which is not read; convert it to MDF 4');
      const header = file.block(ID_BYTES);
      if (!header) return;
      const stated = Number(header.data.readBigUInt64LE(0) / 1000n);
      // It is not made the origin: a logger's later files all have the start of its first.
      const start = (header.data[12]! & IS_LOCAL_TIME ? fromZonelessTime(stated, out) : stated) ?? 0;
      const shift = start >= EARLIEST_UNIX_TIME && !out.refuses(start, 0) ? start : 0;

      const groups = readDataGroups(file, header, id.readUInt16LE(60), input.title, out);
      if (groups.length === 0)
        out.remark('it has no channels of CAN frames; signals that are already decoded are not read');
      const readers = groups.map((group) => new RecordReader(group, out));
      const total = groups.reduce((sum, { records }) => sum + records.length, 1);
      for await (const batch of mergeByTime(
        readers.map((reader) => ({ batches: nearlySorted(reader.batches()), shift, busOf: (bus) => bus })),
      )) {
        const { time, bus, id: ids, flags, data, offset } = batch;
        for (let index = 0; index < batch.count; index++) {
          if (
            out.add(time[index]!, bus[index]!, ids[index]!, flags[index]!, data, lengthAt(batch, index), offset[index])
          )
            out.remark('{} had a time out of range, and cannot be kept');
        }
        input.onProgress?.(readers.reduce((sum, reader) => sum + reader.offset, 0) / total);
        yield;
      }
    } finally {
      file.close();
    }
  },
};
