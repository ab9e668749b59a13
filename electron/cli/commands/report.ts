import { writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import type { Command } from 'commander';
import type { Bindings } from '../../../shared/catalog/binding';
import { formatDiagnostic } from '../../../shared/catalog/diagnostic';
import { EMPTY_CATALOG, type Catalog } from '../../../shared/catalog/model';
import { loadStored } from '../../definitions/stored';
import { statIfAny } from '../../files/status';
import { withLogs } from '../../logs/open-logs';
import { logWriter, writeWhole } from '../../logs/write-log';
import { EXTENSION, isRecording } from '../../recording/format';
import type { DefinitionSet } from '../../recording/reader';
import { reportOn } from '../../report/report';
import { temporaryFile } from '../../files/temporary';
import {
  DEFS_HELP,
  encodingOption,
  forceOption,
  readDefinitions,
  requireFreeOutput,
  tellOfProblems,
  type EncodingOption,
} from '../arguments';
import { busOption, checkBindings, requireBinding } from '../bindings';
import { LOG_HELP, readingOf, withReadingOptions, type ReadingOptions } from '../log-options';
import { showProgress } from '../progress';
import { print, warn } from '../terminal';
import { workspaceOf } from '../workspace-option';

interface Options extends ReadingOptions, EncodingOption {
  defs?: string;
  bus?: Bindings;
  out?: string;
  force?: boolean;
}

/** Other logs are made into a recording for the while. */
async function asRecording<Result>(logs: string[], options: Options, use: (path: string) => Result): Promise<Result> {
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

async function report(logs: string[], options: Options): Promise<void> {
  const { out, defs } = options;
  if (out) requireFreeOutput(out, options.force, [...logs, ...(options.workspace ? [options.workspace] : [])]);
  const { workspace, bindings, encoding } = workspaceOf(options);
  let catalog: Catalog = EMPTY_CATALOG;
  const choose = (sets: readonly DefinitionSet[]) => {
    const paths = defs ? [defs] : sets.length > 0 ? [] : workspace.definitions;
    const reading = { encoding, decodes: true };
    catalog =
      (paths.length > 0 ? readDefinitions(paths, reading) : loadStored(sets, 'newest', encoding))?.catalog ?? catalog;
    if (paths.length === 0) tellOfProblems(catalog, reading);
    checkBindings(options.bus, catalog);
    return { catalog, earlier: [] };
  };
  const { page, warnings } = await asRecording(logs, options, (path) =>
    reportOn(path, choose, {
      bindings,
      analysis: workspace,
      tabs: workspace.tabs,
      title: logs.map((log) => basename(log, EXTENSION)).join(', '),
      onProgress: showProgress,
      onBus: (bus) => requireBinding(catalog, bus),
    }),
  );
  // The page repeats the findings that were printed when the definitions were read.
  const told = new Set(catalog.diagnostics.map(formatDiagnostic));
  warnings.filter((text) => !told.has(text)).forEach(warn);
  await (out ? writeWhole(out, (temporary) => writeFile(temporary, page)) : print([page]));
}

export function addReport(program: Command): void {
  withReadingOptions(program.command('report'), 'named signals, alarms, math and plots')
    .description('write a run report, as one HTML page')
    .argument('<LOG...>', LOG_HELP)
    .option('--defs <DEFS>', `${DEFS_HELP}; else the recording's own, else the workspace's`)
    .addOption(busOption())
    .option('--out <FILE>', 'write to a file')
    .addOption(forceOption())
    .addOption(encodingOption())
    .action(report);
}
