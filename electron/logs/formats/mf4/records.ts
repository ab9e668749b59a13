import { BatchBuilder, type FrameBatch } from '../../../../shared/can/batch';
import { errorFrameOf, type ErrorKind } from '../../../../shared/can/error-frame';
import {
  FD_LENGTHS,
  Flag,
  MAX_CLASSIC_LENGTH,
  MAX_EXTENDED_ID,
  MAX_FD_LENGTH,
  MAX_STANDARD_ID,
} from '../../../../shared/can/frame';
import type { Collector } from '../../reading/collector';
import { readUint64 } from './blocks';
import type { Frames, Group } from './channels';
import type { DataStream } from './data-stream';

const ERROR_KINDS: readonly (ErrorKind | undefined)[] = [undefined, 'bit', 'form', 'stuff', 'crc', 'ack'];
const ZEROS = Buffer.alloc(MAX_FD_LENGTH);
const BATCH_FRAMES = 8192;
/** How far a frame and its bytes may lie apart. */
const MOST_WAITING = 65_536;
const LONGEST_RECORD = 1 << 20;

export interface DataGroup {
  readonly idBytes: number;
  readonly groups: readonly Group[];
  readonly records: DataStream;
  /** The streams that hold frames' bytes, by the links to them. */
  readonly payloads: ReadonlyMap<number, DataStream>;
  /** The file was not finalized, so frames take their bytes in order. */
  readonly hasWrongOffsets: boolean;
}

interface Waiting {
  readonly frames: Frames;
  readonly record: Buffer;
  readonly index: number;
  readonly offset: number;
  /** Where its bytes are, if not in the record. */
  readonly key: number;
}

/** What is counted for each place that holds bytes of frames. */
interface Store {
  written: number;
  taken: number;
  readonly entries: Map<number, Buffer>;
}

/** Reads the records of one data group. A frame's bytes may be in a record that follows it. */
export class RecordReader {
  /** In the stream of records. */
  offset = 0;
  private readonly batch = new BatchBuilder();
  private waiting: Waiting[] = [];
  private readonly stores = new Map<number, Store>();

  constructor(
    private readonly source: DataGroup,
    private readonly out: Collector,
  ) {
    for (const { frames } of source.groups) {
      if (frames?.payload?.link) this.stores.set(frames.payload.link, { written: 0, taken: 0, entries: new Map() });
    }
  }

  *batches(): Generator<FrameBatch> {
    const { idBytes, groups, records } = this.source;
    const byId = new Map(groups.map((group) => [idBytes === 0 ? 0 : group.recordId, { group, count: 0 }]));
    for (let turn = 1; this.offset < records.length; turn++) {
      const id = records.read(this.offset, idBytes);
      const known = id && byId.get(idBytes === 0 ? 0 : idBytes === 8 ? readUint64(id, 0) : id.readUIntLE(0, idBytes));
      if (!(known && this.readRecord(known.group, known.count++)) && !this.recover(known?.group)) break;
      if (turn % BATCH_FRAMES === 0) yield this.flush(false);
    }
    yield this.flush(true);
  }

  private readRecord(group: Group, index: number): boolean {
    const { idBytes, records, hasWrongOffsets } = this.source;
    const { recordBytes, frames } = group;
    const start = this.offset + idBytes + (recordBytes === undefined ? 4 : 0);
    const length = recordBytes ?? records.read(start - 4, 4)?.readUInt32LE() ?? NaN;
    const record = length <= LONGEST_RECORD && start + length > this.offset ? records.read(start, length) : undefined;
    if (!record) return false;

    const store = this.stores.get(frames?.payload?.link ?? group.position);
    if (frames) {
      const key =
        hasWrongOffsets && store && !this.source.payloads.has(frames.payload!.link!)
          ? store.taken++
          : (frames.payload?.offset(record, index) ?? 0);
      this.waiting.push({ frames, record, index, key, offset: this.offset });
    } else if (store && recordBytes === undefined) {
      store.entries.set(store.written, record);
      store.written += hasWrongOffsets ? 1 : 4 + length;
    }
    this.offset = start + length;
    return true;
  }

  /** Records of one size can be found again behind a damaged block. Others have nothing to be found by. */
  private recover(group: Group | undefined): boolean {
    const { idBytes, records } = this.source;
    const step = idBytes === 0 ? group?.recordBytes : undefined;
    const next = step
      ? Math.min(
          records.length,
          Math.max(this.offset + step, Math.ceil(records.endOfBlock(this.offset + step - 1) / step) * step),
        )
      : records.length;
    this.out.skipBytes(records.positionOf(this.offset), 'its records are cut off or damaged there', next - this.offset);
    this.offset = next;
    return next < records.length;
  }

  private bytesOf({ frames: { payload }, record, key }: Waiting): Buffer | undefined {
    if (!payload?.link)
      return payload ? record.subarray(payload.at, payload.at + payload.length) : ZEROS.subarray(0, 0);
    const [stream, store] = [this.source.payloads.get(payload.link), this.stores.get(payload.link)!];
    if (!stream) {
      const bytes = store.entries.get(key);
      store.entries.delete(key);
      return bytes;
    }
    const at = this.source.hasWrongOffsets ? store.taken : key;
    const length = stream.read(at, 4)?.readUInt32LE() ?? NaN;
    store.taken = at + 4 + length;
    return length >= 0 ? stream.read(at + 4, Math.min(length, MAX_FD_LENGTH)) : undefined;
  }

  private flush(isLast: boolean): FrameBatch {
    let done = 0;
    for (const item of this.waiting) {
      const bytes = this.bytesOf(item);
      if (!bytes && !isLast && this.waiting.length - done < MOST_WAITING) break;
      const problem = bytes ? this.add(item, bytes) : 'the bytes of its frame are missing';
      if (problem) this.out.skipBytes(this.source.records.positionOf(item.offset), problem, item.record.length);
      done++;
    }
    this.waiting = this.waiting.slice(done);
    for (const { entries } of this.stores.values()) {
      for (const key of entries.keys()) if (entries.size <= MOST_WAITING || !entries.delete(key)) break;
    }
    return this.batch.take();
  }

  private add({ frames: { kind, time, members }, record, index }: Waiting, bytes: Buffer): string | undefined {
    const member = (name: string): number | undefined => members.get(name)?.(record, index);
    const [micros, bus] = [Math.round(time(record, index) * 1e6), this.out.channel(member('BusChannel') ?? 1)];
    const problem = this.out.refuses(micros, bus);
    if (problem) return problem;
    if (kind === 'Error') {
      const { id, data } = errorFrameOf(ERROR_KINDS[member('ErrorType') ?? 0]);
      return void this.batch.add(micros, bus, id, Flag.Error, data, MAX_CLASSIC_LENGTH);
    }
    const [word = 0, code = 0] = [member('ID'), member('DLC')];
    const id = word & MAX_EXTENDED_ID;
    const flags =
      (member('IDE') || word >= 2 ** 31 || id > MAX_STANDARD_ID ? Flag.Extended : 0) | (member('Dir') ? Flag.Sent : 0);
    if (kind === 'Remote')
      return void this.batch.add(
        micros,
        bus,
        id,
        flags | Flag.Remote,
        ZEROS,
        Math.max(0, Math.min(code, MAX_CLASSIC_LENGTH)),
      );
    const stated = Math.min(member('DataLength') ?? FD_LENGTHS[code] ?? 0, bytes.length, MAX_FD_LENGTH);
    const isFd = member('EDL') ?? Number(stated > MAX_CLASSIC_LENGTH);
    const fd = isFd
      ? Flag.Fd | (member('BRS') ? Flag.BitRateSwitch : 0) | (member('ESI') ? Flag.ErrorStateIndicator : 0)
      : 0;
    this.batch.add(
      micros,
      bus,
      id,
      flags | fd,
      bytes,
      Math.max(0, Math.floor(isFd ? stated : Math.min(stated, MAX_CLASSIC_LENGTH)) || 0),
    );
    return undefined;
  }
}
