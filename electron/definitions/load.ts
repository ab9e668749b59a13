import { createHash } from 'node:crypto';
import { formatDiagnostic, mostSeriousFirst } from '../../shared/catalog/diagnostic';
import type { Catalog } from '../../shared/catalog/model';
import { loadCatalog, WHAT_IS_READ } from '../../shared/dialects/load-catalog';
import type { DefinitionFile } from '../../shared/dialects/source-file';
import { UserError } from '../../shared/errors';
import { readDefinitionFiles } from './files';

export interface Definitions {
  /** The files and folders that were asked for. */
  readonly paths: readonly string[];
  readonly files: readonly DefinitionFile[];
  /** The same for the same files. */
  readonly fingerprint: string;
  readonly catalog: Catalog;
}

const MOST_PROBLEMS_IN_ERROR = 5;

/** Throws only if the paths cannot be read, or hold no file that could be definitions. */
export function examineDefinitions(paths: readonly string[]): Definitions {
  const files = readDefinitionFiles(paths);
  if (files.length === 0)
    throw new UserError(`There are no definition files in ${paths.join(' or ')}. ${WHAT_IS_READ}.`);
  const hash = createHash('sha256');
  for (const { path, content } of files) hash.update(`${path}\0${content.length}\0`).update(content);
  return { paths, files, fingerprint: hash.digest('hex'), catalog: loadCatalog(files) };
}

export function noMessagesIn({ paths, catalog }: Definitions): UserError {
  const problems = mostSeriousFirst(catalog.diagnostics).slice(0, MOST_PROBLEMS_IN_ERROR).map(formatDiagnostic);
  const reason = problems.length > 0 ? `\n${problems.join('\n')}` : ` ${WHAT_IS_READ}.`;
  return new UserError(`No messages could be read from ${paths.join(' or ')}.${reason}`);
}

/** It fails only if not one message can be read. */
export function loadDefinitions(...paths: string[]): Definitions {
  const definitions = examineDefinitions(paths);
  if (definitions.catalog.messages.length === 0) throw noMessagesIn(definitions);
  return definitions;
}
