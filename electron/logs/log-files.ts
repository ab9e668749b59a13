import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../../shared/errors';
import { plural } from '../../shared/text/plural';
import { byPath } from '../../shared/text/path-order';
import { hasDefinitionExtension } from '../definitions/files';
import { withFile } from '../files/errors';
import { statIfAny } from '../files/status';
import { STANDARD_INPUT } from './open-log';

const MOST_FILES = 10_000;
/** Hidden entries, what systems leave in folders, and the companions of SQLite files. */
const PASSED_OVER =
  /^\.|^(?:__MACOSX|System Volume Information|Thumbs\.db|desktop\.ini)$|-(?:wal|shm|journal)$|\.part$/;

export interface LogFile {
  readonly path: string;
  /** It was found in a folder, and may be something else. */
  readonly isFound: boolean;
}

/** Files as they are, and folders with their subfolders. A file that is reached twice counts once. */
export function findLogFiles(roots: readonly string[]): LogFile[] {
  const seen = new Set<string>();
  function isNew(path: string): boolean {
    if (seen.has(path)) return false;
    seen.add(path);
    return true;
  }
  function visit(path: string, isFound: boolean): LogFile[] {
    if (path === STANDARD_INPUT) return isNew(path) ? [{ path, isFound }] : [];
    const entry = isFound ? statIfAny(path) : withFile('read', path, () => statSync(path));
    if (!entry?.isFile() && !entry?.isDirectory()) return isFound ? [] : [{ path, isFound }];
    if (!isNew(realpathSync(path))) return [];
    if (seen.size > MOST_FILES)
      throw new UserError(`${roots[0]} holds over ${plural(MOST_FILES, 'file')}. Choose the folder of one run.`);
    if (entry.isFile()) return isFound && hasDefinitionExtension(path) ? [] : [{ path, isFound }];
    const names = withFile('read', path, () => readdirSync(path)).filter((name) => !PASSED_OVER.test(name));
    return names.sort(byPath).flatMap((name) => visit(join(path, name), true));
  }
  return roots.flatMap((root) => visit(root, false));
}
