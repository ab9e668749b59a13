// For commands that look at a run as a whole, as the window does.
import type { Bindings } from '../../shared/catalog/binding';
import { EMPTY_CATALOG, type Catalog } from '../../shared/catalog/model';
import type { Workspace } from '../../shared/workspace/workspace';
import { loadStored } from '../definitions/stored';
import { statIfAny } from '../files/status';
import { temporaryFile } from '../files/temporary';
import type { Decoded } from '../history/decoded';
import { withDecodedFile } from '../history/decoded-file';
import { withLogs } from '../logs/open-logs';
import { logWriter } from '../logs/write-log';
import { EXTENSION, isRecording } from '../recording/format';
import type { DefinitionSet } from '../recording/reader';
import { DEFS_HELP, readDefinitions, tellOfProblems, type EncodingOption } from './arguments';
import { checkBindings, requireBinding } from './bindings';
import { readingOf, type ReadingOptions } from './log-options';
import { warn } from './terminal';
import { workspaceOf } from './workspace-option';

export const RUN_DEFS_HELP = `${DEFS_HELP}; else the recording's own, else the workspace's`;

export interface RunOptions extends ReadingOptions, EncodingOption {
  defs?: string;
  bus?: Bindings;
}

/** Other logs are made into a recording for the while. */
async function asRecording<Result>(
  logs: string[],
  options: RunOptions,
  use: (path: string) => Result,
): Promise<Result> {
  const [only = ''] = logs;
  if (logs.length === 1 && statIfAny(only)?.isFile() && isRecording(only)) return use(only);
  const { path, remove } = temporaryFile();
  try {
    (await withLogs(logs, readingOf(options), logWriter(path + EXTENSION))).forEach(warn);
    return use(path + EXTENSION);
  } finally {
    remove();
  }
}

export function withWholeRun<Result>(
  logs: string[],
  options: RunOptions,
  use: (decoded: Decoded, workspace: Workspace) => Result,
): Promise<Result> {
  const { workspace, bindings, encoding } = workspaceOf(options);
  function choose(sets: readonly DefinitionSet[]): { catalog: Catalog; earlier: [] } {
    const paths = options.defs ? [options.defs] : sets.length > 0 ? [] : workspace.definitions;
    const reading = { encoding, decodes: true };
    const definitions = paths.length > 0 ? readDefinitions(paths, reading) : loadStored(sets, 'newest', encoding);
    const catalog = definitions?.catalog ?? EMPTY_CATALOG;
    if (paths.length === 0) tellOfProblems(catalog, reading);
    checkBindings(options.bus, catalog);
    return { catalog, earlier: [] };
  }
  return asRecording(logs, options, (path) =>
    withDecodedFile(path, choose, { bindings, analysis: workspace }, (decoded) => {
      for (const bus of decoded.decoder.frames.buses) requireBinding(decoded.options.catalog, bus);
      return use(decoded, workspace);
    }),
  );
}
