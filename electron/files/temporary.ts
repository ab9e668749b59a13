import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { withFile } from './errors';

const pending = new Set<() => void>();

process.on('exit', () => pending.forEach((cleanUp) => cleanUp()));

/** Runs `cleanUp` when the result is called or, at the latest, when the process ends. */
export function atTheLatestOnExit(cleanUp: () => void): () => void {
  pending.add(cleanUp);
  return () => void (pending.delete(cleanUp) && cleanUp());
}

/** A free name in a folder of its own. */
export function temporaryFile(): { path: string; remove: () => void } {
  const folder = withFile('write', tmpdir(), () => mkdtempSync(join(tmpdir(), 'pitwall-')));
  return {
    path: join(folder, 'content'),
    remove: atTheLatestOnExit(() => rmSync(folder, { recursive: true, force: true })),
  };
}
