import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { extname, join } from 'node:path';
import { formatDiagnostic } from '../shared/catalog/diagnostic';
import type { Catalog } from '../shared/catalog/model';
import { DIALECTS, loadCatalog, WHAT_IS_READ } from '../shared/dialects/load-catalog';
import type { DefinitionFile } from '../shared/dialects/source-file';
import { UserError } from '../shared/errors';
import { withFile } from './file-errors';

export interface Definitions {
  readonly path: string;
  readonly files: readonly DefinitionFile[];
  readonly catalog: Catalog;
}

const MAX_MEGABYTES = 64;
const MAX_FOLDER_ENTRIES = 20_000;

const EXTENSIONS = new Set(DIALECTS.flatMap((dialect) => dialect.extensions));
const HIDDEN_OR_FOREIGN = /^[.#~]|^(node_modules|__MACOSX)$/;

function findFiles(root: string): string[] {
  const files: string[] = [];
  const seen = new Set<string>();
  const walk = (folder: string): void => {
    for (const name of readdirSync(folder).sort()) {
      if (HIDDEN_OR_FOREIGN.test(name)) continue;
      const path = join(folder, name);
      const entry = statSync(path, { throwIfNoEntry: false });
      // Symbolic links may dangle, repeat a file or form a loop.
      if (!entry || seen.has(realpathSync(path))) continue;
      if (seen.add(realpathSync(path)).size > MAX_FOLDER_ENTRIES) {
        throw new UserError(`${root} holds over ${MAX_FOLDER_ENTRIES} files. Choose the definitions' own folder.`);
      }
      if (entry.isDirectory()) walk(path);
      else if (entry.isFile() && EXTENSIONS.has(extname(name).toLowerCase())) files.push(path);
    }
  };
  walk(root);
  return files;
}

function readFiles(root: string): DefinitionFile[] {
  const paths = withFile('read', root, () => (statSync(root).isDirectory() ? findFiles(root) : [root]));
  if (paths.reduce((bytes, path) => bytes + statSync(path).size, 0) > MAX_MEGABYTES * 2 ** 20) {
    throw new UserError(`${root} is over ${MAX_MEGABYTES} MB, the limit for definitions.`);
  }
  return paths.map((path) => ({ path, content: withFile('read', path, () => readFileSync(path)) }));
}

/** Loads a file, or a folder with its subfolders. It fails only if not one message can be read. */
export function loadDefinitions(path: string): Definitions {
  const files = readFiles(path);
  const catalog = loadCatalog(files);
  if (catalog.messages.length > 0) return { path, files, catalog };
  const problems = catalog.diagnostics.slice(0, 10).map(formatDiagnostic);
  const reason = problems.length > 0 ? `\n${problems.join('\n')}` : ` ${WHAT_IS_READ}.`;
  throw new UserError(`No messages could be read from ${path}.${reason}`);
}
