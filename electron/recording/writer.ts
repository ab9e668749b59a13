import { closeSync, openSync } from 'node:fs';
import type { Statement } from 'better-sqlite3';
import type { RecordingEvent } from '../../shared/api/events';
import { BatchBuilder, timeSpan, type FrameBatch } from '../../shared/can/batch';
import type { BoundBus } from '../../shared/catalog/binding';
import type { DefinitionFile } from '../../shared/dialects/source-file';
import { withFile } from '../file-errors';
import { annotate, type Annotation } from './annotations';
import { allPlaces, packBlock } from './block';
import {
  APPLICATION_ID,
  BINDING_SEPARATOR,
  BUS_RATES,
  connect,
  FORMAT_VERSION,
  SCHEMA,
  type Connection,
} from './format';
import { groupByStream } from './group-by-stream';
import { leaveWalMode, removeLogs } from './recovery';

const SLICE_FRAMES = 65_536;

function createFile(path: string, epoch: number | null): Connection {
  // Claiming the name first means that two writers can never share a file.
  closeSync(openSync(path, 'wx'));
  removeLogs(path);
  const database = connect(path);
  // Before the switch to WAL, so that the file itself says what it is from the start.
  database.transaction(() => {
    database.pragma(`application_id = ${APPLICATION_ID}`);
    database.pragma(`user_version = ${FORMAT_VERSION}`);
    database.exec(SCHEMA);
    database.prepare("INSERT INTO meta VALUES ('epoch', ?)").run(epoch === null ? null : BigInt(epoch));
  })();
  database.pragma('journal_mode = WAL');
  database.pragma('synchronous = NORMAL');
  // The first read opens the log. Without it, closing an empty recording would leave a reader's log behind.
  database.pragma('user_version');
  return database;
}

/** Writes a new recording, from one thread. A method that throws has changed nothing, and may be tried again. */
export class RecordingWriter {
  private readonly database: Connection;
  private readonly statements = new Map<string, Statement>();
  private readonly tail = new BatchBuilder();
  private sealedRows = 0;

  /** `epoch` is the Unix time, in microseconds, that frame times count from. The file must not exist. */
  constructor(path: string, epoch: number | null) {
    this.database = withFile('write', path, () => createFile(path, epoch));
  }

  get rowCount(): number {
    return this.sealedRows + this.tail.count;
  }

  get byteSize(): number {
    const read = (name: string): number => this.database.pragma(name, { simple: true }) as number;
    return read('page_count') * read('page_size');
  }

  /** The frames are committed when it returns. */
  append(batch: FrameBatch): void {
    if (batch.count === 0) return;
    if (this.tail.count >= SLICE_FRAMES) this.seal();
    this.run('INSERT INTO tail VALUES (?, ?, ?)', this.rowCount, batch.count, packBlock(batch, allPlaces(batch.count)));
    this.tail.append(batch);
  }

  /** For frames that are safe in another file: they are stored only when their slice is sealed. */
  appendUncommitted(batch: FrameBatch): void {
    for (let start = 0, end; start < batch.count; start = end) {
      end = Math.min(batch.count, start + SLICE_FRAMES - this.tail.count);
      this.tail.append(batch, start, end);
      if (this.tail.count >= SLICE_FRAMES) this.seal();
    }
  }

  /** Turns the tail into a slice. */
  seal(): void {
    const slice = this.tail.view();
    if (slice.count === 0) return;
    const { lowest, highest } = timeSpan(slice);
    this.database.transaction(() => {
      const id = this.run(
        'INSERT INTO slices VALUES (NULL, ?, ?, ?, ?)',
        this.sealedRows,
        slice.count,
        lowest,
        highest,
      );
      for (const { bus, key, places } of groupByStream(slice)) {
        this.run(
          'INSERT INTO blocks VALUES (NULL, ?, ?, ?, ?, ?)',
          id,
          bus,
          key,
          places.length,
          packBlock(slice, places),
        );
      }
      this.run('DELETE FROM tail');
    })();
    this.sealedRows += slice.count;
    this.tail.clear();
  }

  setBuses(buses: readonly BoundBus[]): void {
    this.database.transaction(() => {
      for (const [id, bus] of buses.entries()) {
        for (const rate of BUS_RATES)
          if (bus[rate]) this.run('REPLACE INTO meta VALUES (?, ?)', `${rate} ${id}`, BigInt(bus[rate]));
      }
      buses.forEach(({ name, binding }, id) =>
        this.run('REPLACE INTO buses VALUES (?, ?, ?)', id, name, binding?.join(BINDING_SEPARATOR) ?? null),
      );
    })();
  }

  addEvent({ time, kind, bus, count, text }: RecordingEvent): void {
    this.run('INSERT INTO events VALUES (NULL, ?, ?, ?, ?, ?)', time, kind, bus, count, text);
  }

  annotate(changes: readonly Annotation[]): void {
    annotate(this.database, changes);
  }

  addDefinitions(files: readonly DefinitionFile[], firstRow = this.rowCount): void {
    this.database.transaction(() => {
      const set = this.run('INSERT INTO definition_sets VALUES (NULL, ?)', firstRow);
      for (const { path, content } of files)
        this.run('INSERT INTO definition_files VALUES (?, ?, ?)', set, path, content);
    })();
  }

  /** Moves the log into the file and syncs it, which bounds what a power cut can cost. */
  checkpoint(): void {
    this.database.pragma('wal_checkpoint(PASSIVE)');
  }

  /** Leaves one file, complete in itself even if another program is reading it. */
  close(): void {
    try {
      this.seal();
      if (!leaveWalMode(this.database)) this.database.pragma('wal_checkpoint(FULL)');
    } finally {
      this.database.close();
    }
  }

  private run(sql: string, ...values: unknown[]): number | bigint {
    let statement = this.statements.get(sql);
    if (!statement) this.statements.set(sql, (statement = this.database.prepare(sql)));
    return statement.run(...values).lastInsertRowid;
  }
}
