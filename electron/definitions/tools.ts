import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { catalogOfNamedSignals } from '../../shared/analysis/named-signals';
import type { ExportFormat, FormatReport, WrittenFiles } from '../../shared/api/tools';
import { changesBetween, type Change } from '../../shared/catalog/changes';
import { formatDiagnostic, requireWhole } from '../../shared/catalog/diagnostic';
import { generate } from '../../shared/codegen/generate';
import type { GeneratedFile } from '../../shared/codegen/target';
import { tidyJson } from '../../shared/dialects/tidy';
import { SCHEMA_NAMES, schemaText } from '../../shared/dialects/schemas';
import { messageOf, UserError } from '../../shared/errors';
import type { NamedSignal } from '../../shared/workspace/workspace';
import { replaceFiles } from '../files/replace';
import { isSameFile } from '../files/status';
import { wouldBeRead } from './files';
import { examineDefinitions, noMessagesIn, type DefinitionPaths, type Definitions } from './load';

/** `toReplace` completes the advice "…, or … to replace it". Without it, files are replaced. */
export interface Destination {
  readonly folder: string;
  readonly toReplace?: string;
}

function keepOutOf({ paths, files }: Definitions, path: string): void {
  if (files.some((input) => isSameFile(input.path, path)))
    throw new UserError(`${path} is one of the definitions. Export into another folder.`);
  const root = paths.find((folder) => wouldBeRead(folder, path));
  if (root)
    throw new UserError(`${path} would be read as a part of ${root}, and repeat its IDs. Export outside that folder.`);
}

function writeInto(
  { folder, toReplace }: Destination,
  generated: readonly GeneratedFile[],
  source?: Definitions,
): string[] {
  if (existsSync(folder) && !statSync(folder).isDirectory())
    throw new UserError(`${folder} is a file. Name a folder to write into.`);
  const files = generated.map(({ path, content }) => ({ path: join(folder, path), content }));
  for (const { path } of files) {
    if (source) keepOutOf(source, path);
    if (toReplace && existsSync(path))
      throw new UserError(
        `${path} already exists, so nothing was written. Choose another folder, or ${toReplace} to replace it.`,
      );
  }
  replaceFiles(files);
  return files.map(({ path }) => path);
}

export function exportDefinitions(definitions: Definitions, format: ExportFormat, to: Destination): WrittenFiles {
  const generated = generate(definitions.catalog, format);
  return { paths: writeInto(to, generated.files, definitions), losses: generated.losses };
}

/** They never go among the `loaded` definitions, which are the team's own. */
export function exportNamedSignals(
  signals: readonly NamedSignal[],
  to: Destination,
  loaded?: Definitions,
): WrittenFiles {
  if (signals.length === 0) throw new UserError('This workspace has no named signals. Name some in the Bits panel.');
  const { files, losses } = generate(catalogOfNamedSignals(signals), 'dbc');
  return { paths: writeInto(to, files, loaded), losses };
}

export function saveSchemas(to: Destination): WrittenFiles {
  return {
    paths: writeInto(
      to,
      SCHEMA_NAMES.map((name) => ({ path: `${name}.schema.json`, content: schemaText(name) })),
    ),
    losses: [],
  };
}

/** A file that cannot be tidied does not hold up the others. */
export function formatDefinitions({ paths, encoding }: DefinitionPaths, { check }: { check: boolean }): FormatReport {
  // Without the encoding, so that the files have the bytes that are on disk.
  const definitions = examineDefinitions({ paths });
  const results = definitions.files.flatMap((file) => {
    const result = tidyJson(file, encoding);
    return result ? { ...file, ...result } : [];
  });
  if (results.length === 0 && definitions.catalog.messages.length === 0) throw noMessagesIn(definitions);
  if (results.length === 0)
    throw new UserError(`There is no JSON in ${paths.join(' or ')}. DBC and YAML files are not formatted.`);
  const untidy: string[] = [];
  const problems: string[] = [];
  for (const result of results) {
    const { path } = result;
    try {
      if ('problem' in result) throw new UserError(formatDiagnostic(result.problem));
      if (Buffer.from(result.text).equals(result.content)) continue;
      if (!check) replaceFiles([{ path, content: result.text }]);
      untidy.push(path);
    } catch (error) {
      problems.push(messageOf(error));
    }
  }
  return { files: results.length, untidy, problems };
}

export function compareDefinitions(before: Definitions, after: Definitions): Change[] {
  for (const { catalog } of [before, after]) requireWhole(catalog, 'compared');
  return changesBetween(before.catalog, after.catalog);
}
