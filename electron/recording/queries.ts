import { codeOf, messageOf, UserError } from '../../shared/errors';
import { connect, prepared, type Connection } from './format';

const isDamage = (error: unknown): boolean => codeOf(error)?.startsWith('SQLITE_CORRUPT') ?? false;

/** Asks a recording's database. Its errors are for the user. */
export class Queries {
  /** What `salvage` could not read whole. */
  readonly damagedParts = new Set<string>();
  private readonly database: Connection;

  constructor(private readonly path: string) {
    this.database = this.guard(() => connect(path, { readonly: true, fileMustExist: true }));
    // Without it SQLite refuses all of a file whose end is cut off. The connection still cannot write.
    this.guard(() => this.database.unsafeMode().pragma('writable_schema = ON'));
  }

  all<Row>(sql: string, ...values: unknown[]): Row[] {
    return this.guard(() => prepared(this.database, sql).all(...values) as Row[]);
  }

  /** Nothing if a page that it needs is damaged. */
  unlessDamaged<Result>(part: string | null, read: (database: Connection) => Result): Result | undefined {
    return this.guard(() => {
      try {
        return read(this.database);
      } catch (error) {
        if (!isDamage(error)) throw error;
        if (part) this.damagedParts.add(part);
        return undefined;
      }
    });
  }

  /** Every row, or nothing if a page is damaged. */
  allOrNothing<Row>(sql: string, ...values: unknown[]): Row[] | undefined {
    return this.unlessDamaged(null, () => prepared(this.database, sql).all(...values) as Row[]);
  }

  /** The rows before the first damaged page. */
  salvage<Row>(part: string, sql: string, ...values: unknown[]): Row[] {
    const rows: Row[] = [];
    this.unlessDamaged(part, () => {
      for (const row of prepared(this.database, sql).iterate(...values)) rows.push(row as Row);
    });
    return rows;
  }

  /** In one transaction, since taking the file's lock costs more than reading a block. */
  atOnce<Result>(read: () => Result): Result {
    if (this.database.inTransaction) return read();
    this.guard(() => this.database.exec('BEGIN'));
    try {
      return read();
    } finally {
      this.endTransaction();
    }
  }

  refuse(cause: string, cure = 'If it is a copy, copy it again.'): never {
    throw new UserError(`Cannot read the recording ${this.path}: ${cause}. ${cure}`);
  }

  close(): void {
    this.database.close();
  }

  private endTransaction(): void {
    if (this.database.inTransaction) this.database.exec('ROLLBACK');
  }

  private guard<Result>(read: () => Result): Result {
    try {
      return read();
    } catch (error) {
      const needsToWrite = /^SQLITE_(?:CANTOPEN|READONLY)/.test(codeOf(error) ?? '');
      const cure = 'If it was never closed, copy it with its -wal file into a folder that can be written.';
      return this.refuse(messageOf(error), needsToWrite ? cure : undefined);
    }
  }
}
