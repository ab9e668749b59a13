import { writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import type { Command } from 'commander';
import { formatDiagnostic } from '../../../shared/catalog/diagnostic';
import { writeWhole } from '../../logs/write-log';
import { EXTENSION } from '../../recording/format';
import { reportOn } from '../../report/report';
import { encodingOption, forceOption, requireFreeOutput } from '../arguments';
import { busOption } from '../bindings';
import { LOG_HELP, withReadingOptions } from '../log-options';
import { showProgress } from '../progress';
import { print, warn } from '../terminal';
import { RUN_DEFS_HELP, withWholeRun, type RunOptions } from '../whole-run';

interface Options extends RunOptions {
  out?: string;
  force?: boolean;
}

async function report(logs: string[], options: Options): Promise<void> {
  const { out } = options;
  if (out) requireFreeOutput(out, options.force, [...logs, ...(options.workspace ? [options.workspace] : [])]);
  const title = logs.map((log) => basename(log, EXTENSION)).join(', ');
  const page = await withWholeRun(logs, options, (decoded, { tabs, laps }) => {
    const written = reportOn(decoded, { title, tabs, laps, onProgress: showProgress });
    // The page repeats the findings that were printed when the definitions were read.
    const told = new Set(decoded.options.catalog.diagnostics.map(formatDiagnostic));
    written.warnings.filter((text) => !told.has(text)).forEach(warn);
    return written.page;
  });
  await (out ? writeWhole(out, (temporary) => writeFile(temporary, page)) : print([page]));
}

export function addReport(program: Command): void {
  withReadingOptions(program.command('report'), 'alarms, math, laps and plots')
    .description('write a run report, as one HTML page')
    .argument('<LOG...>', LOG_HELP)
    .option('--defs <DEFS>', RUN_DEFS_HELP)
    .addOption(busOption())
    .option('--out <FILE>', 'write to a file')
    .addOption(forceOption())
    .addOption(encodingOption())
    .action(report);
}
