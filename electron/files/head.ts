import { closeSync, openSync, readSync } from 'node:fs';
import { withFile } from './errors';

/** The first `bytes` of a file, filled up with zeros. */
export function readHead(path: string, bytes: number): Buffer {
  const head = Buffer.alloc(bytes);
  withFile('read', path, () => {
    const file = openSync(path, 'r');
    try {
      readSync(file, head);
    } finally {
      closeSync(file);
    }
  });
  return head;
}
