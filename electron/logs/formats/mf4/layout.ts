import { readUint64 } from './blocks';
import type { Group } from './channels';
import type { DataStream } from './data-stream';

const LONGEST_RECORD = 1 << 20;

export interface DataRecord {
  readonly group: Group;
  /** Without its ID and length. */
  readonly bytes: Buffer;
  /** In the stream. */
  readonly end: number;
}

export function isZeroed(bytes: Buffer | undefined): boolean {
  if (!bytes?.length) return false;
  for (let at = 0; at < bytes.length; at++) if (bytes[at] !== 0) return false;
  return true;
}

/** Cuts the stream of a data group into records, and knows those that a hole of zeros has touched. */
export class RecordLayout {
  private readonly byId: Map<number, Group>;

  constructor(
    readonly stream: DataStream,
    private readonly idBytes: number,
    readonly groups: readonly Group[],
  ) {
    this.byId = new Map(groups.map((group) => [idBytes === 0 ? 0 : group.recordId, group]));
  }

  /** The size of every record, if they have no IDs. */
  get step(): number | undefined {
    return this.idBytes === 0 ? this.byId.get(0)?.recordBytes : undefined;
  }

  /** Nothing if no whole record starts there. */
  recordAt(offset: number): DataRecord | undefined {
    const { idBytes, stream } = this;
    const id = stream.read(offset, idBytes);
    const group =
      id && this.byId.get(idBytes === 0 ? 0 : idBytes === 8 ? readUint64(id, 0) : id.readUIntLE(0, idBytes));
    if (!group) return undefined;
    const start = offset + idBytes + (group.recordBytes === undefined ? 4 : 0);
    const length = group.recordBytes ?? stream.read(start - 4, 4)?.readUInt32LE() ?? NaN;
    const bytes = length <= LONGEST_RECORD && start + length > offset ? stream.read(start, length) : undefined;
    return bytes && { group, bytes, end: start + length };
  }

  /** No record is all zeros, since it has an ID or a time. */
  isHoleAt(offset: number): boolean {
    const { idBytes, stream } = this;
    const size = idBytes > 0 && !this.byId.has(0) ? idBytes : idBytes + (this.byId.get(0)?.recordBytes ?? 4);
    return isZeroed(stream.read(offset, size));
  }

  /** Zeros at a record's end may be the start of a hole that follows it. */
  endsInHole({ bytes, end }: DataRecord): boolean {
    return !bytes[bytes.length - 1] && this.isHoleAt(end);
  }
}
