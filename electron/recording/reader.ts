import type { Statement } from 'better-sqlite3';
import type { Annotations, RecordingEvent } from '../../shared/api/events';
import { BatchBuilder, timeSpan } from '../../shared/can/batch';
import { streamIdentity } from '../../shared/can/stream';
import type { BoundBus } from '../../shared/catalog/binding';
import type { DefinitionFile } from '../../shared/dialects/source-file';
import { messageOf, UserError } from '../../shared/errors';
import type { FrameFilter } from '../../shared/series/frame-rows';
import { readAnnotations } from './annotations';
import { allPlaces, MAX_BLOCK_FRAMES, mergeBlocks, unpackBlock, type Block } from './block';
import { BINDING_SEPARATOR, BUS_RATES, connect, POOL, type Connection } from './format';

/** A run of rows. The last may be the tail, which is not sealed and still grows. */
export interface Slice {
  /** Null for the tail. */
  readonly id: number | null;
  readonly firstRow: number;
  readonly count: number;
  readonly lowestTime: number;
  readonly highestTime: number;
  /** The highest time in this slice or any before it. Seeking goes by that, since times may step back. */
  readonly runningHighestTime: number;
}

/** What is known of a block without unpacking it. */
export interface BlockEntry {
  readonly id: number;
  /** `POOL` if it holds several streams. */
  readonly bus: number;
  readonly stream: number;
  readonly count: number;
}

/** Definition files, and the first frame that came after they were loaded. */
export interface DefinitionSet {
  readonly firstRow: number;
  readonly time: number;
  readonly files: readonly DefinitionFile[];
}

/** Reads a recording, also while another thread or process writes it. */
export class RecordingReader {
  readonly epoch: number | null;
  readonly slices: Slice[] = [];
  readonly buses: BoundBus[] = [];
  readonly events: RecordingEvent[] = [];
  private readonly database: Connection;
  private readonly statements = new Map<string, Statement>();
  private readonly tail = new BatchBuilder();
  private tailPlaces: Uint32Array = new Uint32Array();
  private readonly damaged = new Map<string, number>();

  /** `path` must be known to be a recording: see `isRecording`. */
  constructor(readonly path: string) {
    this.database = this.guard(() => connect(path, { readonly: true, fileMustExist: true }));
    try {
      this.epoch = this.query<{ value: number | null }>("SELECT value FROM meta WHERE key = 'epoch'")[0]?.value ?? null;
      this.refresh();
    } catch (error) {
      this.database.close();
      throw error;
    }
  }

  get rowCount(): number {
    const last = this.slices.at(-1);
    return last ? last.firstRow + last.count : 0;
  }

  /** The lowest and highest time of any frame. */
  get span(): { start: number; end: number } | null {
    const last = this.slices.at(-1);
    const start = this.slices.reduce((lowest, slice) => Math.min(lowest, slice.lowestTime), Infinity);
    return last ? { start, end: last.runningHighestTime } : null;
  }

  /** Frames in the damaged blocks met so far. Reading leaves them out and goes on. */
  get damagedFrames(): number {
    return [...this.damaged.values()].reduce((sum, count) => sum + count, 0);
  }

  /** Takes in what was written since the last call. Rows never change, but the tail may have become a slice. */
  refresh(): void {
    this.database.transaction(() => {
      this.buses.splice(0, Infinity, ...this.readBuses());
      const eventsSql = 'SELECT time, kind, bus, count, text FROM events WHERE id > ? ORDER BY id';
      for (const event of this.query<RecordingEvent>(eventsSql, this.events.length)) this.events.push(event);
      if (this.slices.at(-1)?.id === null) this.slices.pop();
      this.readNewSlices();
      this.readTail();
    })();
  }

  /** Oldest first. One that was replaced before any frame came is left out. */
  definitionSets(): DefinitionSet[] {
    const sets = this.query<{ id: number; firstRow: number }>(
      'SELECT max(id) AS id, first_row AS firstRow FROM definition_sets GROUP BY first_row ORDER BY id',
    );
    return sets.map(({ id, firstRow }) => ({
      firstRow,
      time: firstRow === 0 ? -Infinity : this.timeOf(firstRow),
      files: this.query<DefinitionFile>(
        'SELECT path, content FROM definition_files WHERE set_id = ? ORDER BY rowid',
        id,
      ),
    }));
  }

  annotations(): Annotations {
    return this.guard(() => readAnnotations(this.database));
  }

  blocksOf(slice: Slice): BlockEntry[] {
    if (slice.id === null) return [{ id: -1, bus: POOL, stream: 0, count: slice.count }];
    return this.query<BlockEntry>('SELECT id, bus, stream, count FROM blocks WHERE slice = ?', slice.id);
  }

  /** The blocks of the streams that pass, and the pool, which may hold some of them too. */
  blocksWith(slice: Slice, passes: FrameFilter): BlockEntry[] {
    return this.blocksOf(slice).filter(({ bus, stream }) => {
      const { id, flags } = streamIdentity(stream);
      return bus === POOL || passes(bus, id, flags);
    });
  }

  /** The frames of some of the slice's blocks, in order of arrival. The tail's are valid until `refresh`. */
  read(slice: Slice, entries = this.blocksOf(slice)): Block {
    if (slice.id === null) return { ...this.tail.view(), place: this.tailPlaces };
    const blocks = entries.flatMap(({ id, count }) => {
      const packed = (): Uint8Array =>
        this.query<{ data: Buffer }>('SELECT data FROM blocks WHERE id = ?', id)[0]!.data;
      return this.unpack(`block ${id}`, count, packed) ?? [];
    });
    return mergeBlocks(blocks, slice.count);
  }

  close(): void {
    this.database.close();
  }

  private timeOf(row: number): number {
    const slice = this.slices.find(({ firstRow, count }) => row < firstRow + count);
    if (!slice) return Infinity;
    const { time, place, count } = this.read(slice);
    return time[place.subarray(0, count).findIndex((found) => slice.firstRow + found >= row)] ?? slice.highestTime;
  }

  private readBuses(): BoundBus[] {
    const rows = this.query<{ name: string; binding: string | null }>('SELECT name, binding FROM buses ORDER BY id');
    const meta = new Map(
      this.query<{ key: string; value: number }>("SELECT key, value FROM meta WHERE key LIKE '%rate %'").map(
        ({ key, value }) => [key, value],
      ),
    );
    return rows.map(({ name, binding }, id) => ({
      ...Object.fromEntries(
        BUS_RATES.flatMap((rate) => (meta.has(`${rate} ${id}`) ? [[rate, meta.get(`${rate} ${id}`)]] : [])),
      ),
      name,
      binding: binding?.split(BINDING_SEPARATOR).filter(Boolean) ?? null,
    }));
  }

  private readNewSlices(): void {
    const sealed = this.query<Omit<Slice, 'runningHighestTime'>>(
      `SELECT id, first_row AS firstRow, count, lowest_time AS lowestTime, highest_time AS highestTime
       FROM slices WHERE id > ? ORDER BY id`,
      this.slices.at(-1)?.id ?? 0,
    );
    for (const slice of sealed) this.addSlice(slice);
    if (sealed.length > 0) this.tail.clear();
  }

  private readTail(): void {
    const firstRow = this.rowCount;
    const batches = this.query<{ row: number; count: number; data: Buffer }>(
      'SELECT first_row AS row, count, data FROM tail WHERE first_row >= ? ORDER BY first_row',
      firstRow + this.tail.count,
    );
    for (const { row, count, data } of batches) {
      const batch = this.unpack(`tail ${row}`, count, () => data);
      if (batch) this.tail.append(batch);
    }
    const { count } = this.tail;
    if (count === 0) return;
    if (this.tailPlaces.length < count) this.tailPlaces = allPlaces(2 * count);
    const { lowest, highest } = timeSpan(this.tail.view());
    this.addSlice({ id: null, firstRow, count, lowestTime: lowest, highestTime: highest });
  }

  private addSlice(slice: Omit<Slice, 'runningHighestTime'>): void {
    if (!(slice.count > 0 && slice.count <= MAX_BLOCK_FRAMES)) this.refuse(`a slice claims ${slice.count} frames`);
    const before = this.slices.at(-1)?.runningHighestTime ?? -Infinity;
    this.slices.push({ ...slice, runningHighestTime: Math.max(before, slice.highestTime) });
  }

  private unpack(name: string, count: number, packed: () => Uint8Array): Block | undefined {
    try {
      return unpackBlock(packed(), count);
    } catch {
      this.damaged.set(name, count);
      return undefined;
    }
  }

  private query<Row>(sql: string, ...values: unknown[]): Row[] {
    return this.guard(() => {
      let statement = this.statements.get(sql);
      if (!statement) this.statements.set(sql, (statement = this.database.prepare(sql)));
      return statement.all(...values) as Row[];
    });
  }

  private guard<Result>(read: () => Result): Result {
    try {
      return read();
    } catch (error) {
      return this.refuse(messageOf(error));
    }
  }

  private refuse(cause: string): never {
    throw new UserError(`Cannot read the recording ${this.path}: ${cause}. If it is a copy, copy it again.`);
  }
}
