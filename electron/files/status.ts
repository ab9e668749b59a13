import { statfsSync, statSync, type Stats } from 'node:fs';

/** Nothing if it cannot be looked at, for whatever reason. */
export function statIfAny(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

export function isSameFile(first: string, second: string): boolean {
  const [a, b] = [statIfAny(first), statIfAny(second)];
  return a !== undefined && a.dev === b?.dev && a.ino === b.ino;
}

/** What this user may still write on the folder's disk. */
export function freeBytesIn(folder: string): number {
  const { bavail, bsize } = statfsSync(folder);
  return bavail * bsize;
}
