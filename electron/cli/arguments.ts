import { existsSync, statSync } from 'node:fs';
import { InvalidArgumentError, Option } from 'commander';
import { countDiagnostics, formatDiagnostic, isSerious, mostSeriousFirst } from '../../shared/catalog/diagnostic';
import type { Catalog } from '../../shared/catalog/model';
import { UserError } from '../../shared/errors';
import { loadDefinitions, type Definitions } from '../definitions/load';
import { isSameFile } from '../file-status';
import { isBeingWritten } from '../recording/recovery';
import { tell, warn } from './terminal';

export const DEFS_HELP = 'a definition file, or a folder of them';
export const LOG_HELP = 'a recording or a candump log; - for standard input';
export const LINK_HELP = 'socketcan:can0, slcan:/dev/ttyACM0?bitrate=500000 or sim:DEFS';

/** Timers count milliseconds in 31 bits, and fire at once beyond them. */
export const LONGEST_TIMER_MS = 2 ** 31 - 1;

export function numberFrom(lowest: number, highest: number, { whole = false } = {}): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (value >= lowest && value <= highest && (!whole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`It must be a ${whole ? 'whole ' : ''}number from ${lowest} to ${highest}.`);
  };
}

export const secondsOption = (help: string): Option =>
  new Option('--seconds <N>', help).argParser(numberFrom(0.001, Math.floor(LONGEST_TIMER_MS / 1000)));

export const forceOption = (): Option => new Option('--force', 'replace the output file if it exists');

const MOST_PROBLEMS_TOLD = 5;

/** A car with many harmless warnings must not bury every command's output. */
export function tellOfProblems({ diagnostics }: Catalog): void {
  const worthTelling = diagnostics.length > MOST_PROBLEMS_TOLD ? diagnostics.filter(isSerious) : diagnostics;
  const told = mostSeriousFirst(worthTelling).slice(0, MOST_PROBLEMS_TOLD);
  for (const diagnostic of told) tell(formatDiagnostic(diagnostic));
  if (told.length < diagnostics.length)
    warn(`the definitions have ${countDiagnostics(diagnostics)}; "pitwall check" lists them.`);
}

/** Loads what can be loaded, and tells of the rest. */
export function readDefinitions(path: string): Definitions {
  const definitions = loadDefinitions(path);
  tellOfProblems(definitions.catalog);
  return definitions;
}

export function checkOutput(path: string, force: boolean | undefined, input?: string): void {
  if (!existsSync(path)) return;
  if (input !== undefined && isSameFile(path, input))
    throw new UserError(`${path} is the input. Write to another file.`);
  if (!statSync(path).isFile()) throw new UserError(`${path} is not a plain file. Name a file to write.`);
  if (!force) throw new UserError(`${path} already exists. Choose another name, or add --force to replace it.`);
  if (isBeingWritten(path)) throw new UserError(`${path} is in use by another Pitwall. Stop that first.`);
}
