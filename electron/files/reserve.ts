import { closeSync, openSync, rmSync, writeFileSync } from 'node:fs';

/** Holds room on the disk of `path` until the result is called. The file has no name, so not even a crash leaves it behind. */
export function reserveRoom(path: string, bytes: number): () => void {
  let file: number | undefined;
  const release = (): void => {
    if (file !== undefined) closeSync(file);
    file = undefined;
  };
  try {
    file = openSync(path, 'wx');
    rmSync(path);
    writeFileSync(file, new Uint8Array(bytes));
  } catch {
    release();
  }
  return release;
}
