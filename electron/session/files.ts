import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import type { FolderListing } from '../../shared/api/results';
import { withFile } from '../files/errors';
import { statIfAny } from '../files/status';
import { EXTENSION } from '../recording/format';
import { recordingsFolder } from './settings';

/** No shell stands between the window and us to expand a `~`. */
export function resolveTyped(path: string): string {
  return resolve(path.replace(/^~(?=$|[\\/])/, () => homedir()));
}

/** A free name made of the local date and time. */
export function newRecordingPath(folder: string, ending = ''): string {
  withFile('write', folder, () => mkdirSync(folder, { recursive: true }));
  const now = new Date();
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString();
  const stem = join(folder, `${local.slice(0, 10)}_${local.slice(11, 19).replaceAll(':', '-')}${ending}`);
  let path = stem + EXTENSION;
  for (let number = 2; existsSync(path); number++) path = `${stem}_${number}${EXTENSION}`;
  return path;
}

export function listFolder(wanted?: string): FolderListing {
  const path = resolveTyped(wanted ?? (existsSync(recordingsFolder()) ? recordingsFolder() : homedir()));
  const entries = withFile('read', path, () => readdirSync(path))
    .filter((name) => !name.startsWith('.'))
    .map((name) => ({ name, path: join(path, name), isFolder: statIfAny(join(path, name))?.isDirectory() ?? false }))
    .sort((a, b) => Number(b.isFolder) - Number(a.isFolder) || a.name.localeCompare(b.name));
  return { path, parent: dirname(path) === path ? null : dirname(path), entries };
}
