import type { Command } from 'commander';
import type { LapTable } from '../../../shared/api/laps';
import { lapCells, lapHeadings, noteOnEstimates } from '../../../shared/laps/lap-text';
import { printable } from '../../../shared/text/printable';
import { SECOND } from '../../../shared/text/time';
import { encodingOption } from '../arguments';
import { busOption } from '../bindings';
import { parseLine, readLaps, type LineOptions } from '../lap-options';
import { LOG_HELP, withReadingOptions } from '../log-options';
import { print, warn } from '../terminal';
import { RUN_DEFS_HELP, type RunOptions } from '../whole-run';

interface Options extends RunOptions, LineOptions {
  json?: boolean;
}

function asJson({ laps, best, start, finish, columns }: LapTable, epoch: number | null): string {
  const complete = laps
    .filter(({ isComplete }) => isComplete)
    .map((lap) => ({
      number: lap.number,
      start: ((epoch ?? 0) + lap.start) / SECOND,
      elapsed: lap.start / SECOND,
      duration: (lap.end - lap.start) / SECOND,
      distance: lap.distance === null ? null : Number(lap.distance.toFixed(1)),
      kind: lap.kind,
      estimated: lap.isEstimated,
      sectors: lap.sectors.map((time) => time / SECOND),
      values: lap.values.map((found) => found?.value ?? null),
    }));
  return JSON.stringify({ laps: complete, best, line: start, finish, columns }, null, 2);
}

function asText(table: LapTable): string {
  const rows = [lapHeadings(table).map(printable), ...table.laps.map((lap) => lapCells(lap, table).map(printable))];
  const widths = rows[0]!.map((_, column) => Math.max(...rows.map((row) => row[column]!.length)));
  const lines = rows.map((row) => row.map((cell, column) => cell.padStart(widths[column]!)).join('  '));
  return [...lines, noteOnEstimates(table) ?? []].flat().join('\n');
}

export function addLaps(program: Command): void {
  const command = withReadingOptions(program.command('laps'), 'lap settings, math and bindings')
    .description("print a log's laps")
    .argument('<LOG...>', LOG_HELP)
    .option('--defs <DEFS>', RUN_DEFS_HELP)
    .option(
      '--line <LAT,LON,LAT,LON>',
      "the two ends of the start line; else the workspace's, else Pitwall chooses one",
      parseLine,
    )
    .option('--finish <LAT,LON,LAT,LON>', 'with --line: a separate finish line', parseLine)
    .addOption(busOption())
    .addOption(encodingOption())
    .option('--json', 'print JSON')
    .action(async (logs: string[], options: Options) => {
      if (options.finish && !options.line) command.error('error: --finish needs --line');
      const { table, epoch } = await readLaps(logs, options);
      const hasLaps = table.laps.some(({ isComplete }) => isComplete);
      if (table.advice ?? !hasLaps) warn(table.advice ?? 'the log has no complete lap.');
      if (options.json) await print([`${asJson(table, epoch)}\n`]);
      else if (table.laps.length > 0) await print([`${asText(table)}\n`]);
    });
}
