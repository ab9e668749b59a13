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
import type { Frames, Group, Payload } from './channels';
import type { DataStream } from './data-stream';
import { isZeroed, RecordLayout, type DataRecord } from './layout';
import { findResumption } from './resume';

const ERROR_KINDS: readonly (ErrorKind | undefined)[] = [undefined, 'bit', 'form', 'stuff', 'crc', 'ack'];
const ZEROS = Buffer.alloc(MAX_FD_LENGTH);
const BATCH_FRAMES = 8192;
/** How far a frame and its bytes may lie apart. */
const MOST_WAITING = 65_536;
const ZEROED = 'zero bytes stand in place of its records there';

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
  /** Records were skipped, so the counts are wrong. */
  isAdrift: boolean;
  readonly entries: Map<number, Buffer>;
}

function statedLength({ frames: { kind, members }, record, index }: Waiting): number {
  if (kind !== 'Data') return 0;
  return members.get('DataLength')?.(record, index) ?? FD_LENGTHS[members.get('DLC')?.(record, index) ?? 0] ?? 0;
}

/** Reads the records of one data group. A frame's bytes may be in a record that follows it. */
export class RecordReader {
  /** In the stream of records. */
  offset = 0;
  private readonly batch = new BatchBuilder();
  private waiting: Waiting[] = [];
  private readonly stores = new Map<number, Store>();
  private readonly layout: RecordLayout;
  private readonly counts = new Map<Group, number>();
  private readonly pace = { firstTime: NaN, lastTime: NaN };
  /** Whether the bytes of each frame so far were the next to be written. */
  private bytesFollow?: boolean;

  constructor(
    private readonly source: DataGroup,
    private readonly out: Collector,
  ) {
    this.layout = new RecordLayout(source.records, source.idBytes, source.groups);
    for (const { frames } of source.groups) {
      if (frames?.payload?.link)
        this.stores.set(frames.payload.link, { written: 0, taken: 0, isAdrift: false, entries: new Map() });
    }
  }

  *batches(): Generator<FrameBatch> {
    const { layout } = this;
    let followsHole = false;
    for (let turn = 1; this.offset < layout.stream.length; turn++) {
      const record = layout.recordAt(this.offset);
      const isHole = (!record || !record.bytes[0]) && layout.isHoleAt(this.offset);
      const isTouched = isHole || (record && ((followsHole && !record.bytes[0]) || layout.endsInHole(record)));
      if (record && !isTouched) this.take(record);
      else this.skip(isTouched ? ZEROED : 'its records are cut off or damaged there', record);
      followsHole = isHole && layout.step !== undefined;
      if (turn % BATCH_FRAMES === 0) yield this.flush(false);
    }
    yield this.flush(true);
  }

  private take({ group, bytes: record, end }: DataRecord): void {
    const { recordBytes, frames } = group;
    const store = this.stores.get(frames?.payload?.link ?? group.position);
    if (frames) {
      const { step } = this.layout;
      const index = step ? this.offset / step : (this.counts.get(group) ?? 0);
      if (!step) {
        this.counts.set(group, index + 1);
        this.pace.lastTime = frames.time(record, index);
        if (Number.isNaN(this.pace.firstTime)) this.pace.firstTime = this.pace.lastTime;
      }
      const key = store ? this.keyOf(frames.payload!, store, record, index) : 0;
      this.waiting.push({ frames, record, index, key, offset: this.offset });
    } else if (store && !store.isAdrift && recordBytes === undefined) {
      store.entries.set(store.written, record);
      store.written += this.source.hasWrongOffsets ? 1 : 4 + record.length;
    }
    this.offset = end;
  }

  /** NaN if the frame's bytes cannot be told from those of another. */
  private keyOf({ link, offset }: Payload, store: Store, record: Buffer, index: number): number {
    const { payloads, hasWrongOffsets } = this.source;
    if (payloads.has(link!)) return !hasWrongOffsets ? offset(record, index) : store.isAdrift ? NaN : 0;
    const key = hasWrongOffsets ? store.taken++ : offset(record, index);
    if (!store.isAdrift) this.bytesFollow = (this.bytesFollow ?? true) && key === store.written;
    else if (this.bytesFollow) [store.written, store.isAdrift] = [key, false];
    else return NaN;
    return key;
  }

  /** Records of one size are found again by counting, and others by a search. */
  private skip(why: string, record: DataRecord | undefined): void {
    const { stream, step } = this.layout;
    const { offset } = this;
    if (!step) this.offset = findResumption(this.layout, offset, this.pace);
    else if (record) this.offset = record.end;
    else
      this.offset = Math.min(
        stream.length,
        Math.max(offset + step, Math.ceil(stream.endOfBlock(offset + step - 1) / step) * step),
      );
    this.out.skipBytes(stream.positionOf(offset), why, this.offset - offset);
    for (const store of this.stores.values()) store.isAdrift = true;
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
    if (Number.isNaN(key)) return undefined;
    const at = this.source.hasWrongOffsets ? store.taken : key;
    const length = stream.read(at, 4)?.readUInt32LE() ?? NaN;
    store.taken = at + 4 + length;
    return length >= 0 ? stream.read(at + 4, Math.min(length, MAX_FD_LENGTH)) : undefined;
  }

  /** Whether a hole in a stream of bytes has touched those of a waiting frame. */
  private areZeroed(place: number, bytes: Buffer): boolean {
    const item = this.waiting[place]!;
    const link = item.frames.payload?.link ?? 0;
    const stream = this.source.payloads.get(link);
    if (!stream) return false;
    const store = this.stores.get(link)!;
    if (bytes.length === 0) {
      if (statedLength(item) === 0) return false;
      // Bytes that are taken in order cannot be found again.
      store.taken = NaN;
      return true;
    }
    if (bytes[bytes.length - 1] !== 0) return false;
    // Empty frames leave zeros too, so it takes one that should have bytes.
    for (let [next, at] = [place + 1, store.taken]; next < this.waiting.length; next++) {
      const later = this.waiting[next]!;
      if (later.frames.payload?.link !== link) continue;
      if (!isZeroed(stream.read(at, 4))) return false;
      if (statedLength(later) > 0) return true;
      at += 4;
    }
    return false;
  }

  private flush(isLast: boolean): FrameBatch {
    let done = 0;
    // It is held back, since only the next tells whether a hole begins in its bytes.
    const lastWithBytes = this.source.payloads.size > 0 ? this.waiting.findLastIndex(statedLength) : Infinity;
    for (const item of this.waiting) {
      if (!isLast && done >= lastWithBytes && this.waiting.length - done < MOST_WAITING) break;
      const bytes = this.bytesOf(item);
      if (!bytes && !isLast && this.waiting.length - done < MOST_WAITING) break;
      const problem =
        bytes && !this.areZeroed(done, bytes) ? this.add(item, bytes) : 'the bytes of its frame are missing';
      if (problem) this.out.skipBytes(this.source.records.positionOf(item.offset), problem, item.record.length);
      done++;
    }
    this.waiting = this.waiting.slice(done);
    for (const { entries } of this.stores.values()) {
      for (const key of entries.keys()) if (entries.size <= MOST_WAITING || !entries.delete(key)) break;
    }
    return this.batch.take();
  }

  private add(item: Waiting, bytes: Buffer): string | undefined {
    const { frames, record, index } = item;
    const { kind, time, members } = frames;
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
    const stated = Math.min(statedLength(item), bytes.length, MAX_FD_LENGTH);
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
