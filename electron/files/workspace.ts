import { readFileSync, statSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { SIMULATED_PATH } from '../../shared/api/simulated';
import { messageOf, UserError } from '../../shared/errors';
import { decodeText } from '../../shared/text/encoding';
import { parseWorkspace } from '../../shared/workspace/parse';
import { looksLikeWorkspace, WORKSPACE_EXTENSION, type Workspace } from '../../shared/workspace/workspace';
import { withFile } from './errors';
import { readHead } from './head';
import { statIfAny } from './status';
import { replaceFiles } from './replace';

const MOST_MEGABYTES = 4;
const HEAD_BYTES = 4096;

function withPaths(workspace: Workspace, convert: (path: string) => string): Workspace {
  const links = workspace.links.map((address) => address.replace(SIMULATED_PATH, convert));
  return { ...workspace, definitions: workspace.definitions.map(convert), links };
}

/** By its name or its first key. Like `isRecording`, it is not for a file that this process is recording into. */
export function isWorkspace(path: string): boolean {
  if (!statIfAny(path)?.isFile()) return false;
  if (path.toLowerCase().endsWith(WORKSPACE_EXTENSION)) return true;
  return looksLikeWorkspace(decodeText(readHead(path, HEAD_BYTES)));
}

/** Its paths come back whole. */
export function readWorkspace(path: string): Workspace {
  const bytes = withFile('read', path, () => statSync(path).size <= MOST_MEGABYTES * 2 ** 20 && readFileSync(path));
  try {
    if (!bytes) throw new UserError(`it is larger than ${MOST_MEGABYTES} MB`);
    return withPaths(parseWorkspace(bytes), (found) => resolve(dirname(path), found.replaceAll('\\', '/')));
  } catch (error) {
    throw new UserError(`The workspace ${path} cannot be read: ${messageOf(error)}. The file is left as it is.`);
  }
}

/** With paths from its own folder and with `/`, so that it works in every checkout. */
export function writeWorkspace(path: string, workspace: Workspace, options?: { flush: boolean }): void {
  const portable = (found: string): string =>
    isAbsolute(found) ? relative(dirname(path), found).replaceAll(sep, '/') || '.' : found;
  replaceFiles([{ path, content: `${JSON.stringify(withPaths(workspace, portable), null, 2)}\n` }], options);
}
