import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf } from '../../shared/errors';
import { connect, EXTENSION, isInWalMode, isRecording, type Connection } from './format';

/** SQLite would apply what an earlier file of this name left beside it to the next. */
export function removeLogs(path: string): void {
  for (const suffix of ['-wal', '-shm', '-journal']) rmSync(path + suffix, { force: true });
}

/** False if another connection has the file open. */
export function leaveWalMode(database: Connection): boolean {
  try {
    return database.pragma('journal_mode = DELETE', { simple: true }) === 'delete';
  } catch (error) {
    if (codeOf(error)?.startsWith('SQLITE_BUSY')) return false;
    throw error;
  }
}

/** Folds in the log that a crash left beside a recording, because people copy only the recording. */
export function foldLog(path: string): void {
  try {
    if (!existsSync(`${path}-wal`) || !isRecording(path)) return;
    const database = connect(path, { fileMustExist: true, timeout: 0 });
    try {
      leaveWalMode(database);
    } finally {
      database.close();
    }
  } catch {
    // On a read-only disk the log stays, and is read where it is. Opening reports any other problem.
  }
}

/** A warning for a recording that was copied without the log that a crash left. Ask before it is opened, which makes a new one. */
export function missingLog(path: string): string | undefined {
  if (existsSync(`${path}-wal`) || !isInWalMode(path)) return undefined;
  return `${path} was never closed, and has no -wal file beside it. If it is a copy, its last seconds are in the original.`;
}

export function foldLogsIn(folder: string): void {
  if (!existsSync(folder)) return;
  for (const name of readdirSync(folder)) if (name.endsWith(EXTENSION)) foldLog(join(folder, name));
}

/** A log that cannot be folded in belongs to a process that still has the recording open. */
export function isBeingWritten(path: string): boolean {
  foldLog(path);
  return existsSync(`${path}-wal`) && isRecording(path);
}
