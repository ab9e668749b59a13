import { existsSync, statSync } from 'node:fs';
import { InvalidArgumentError, Option } from 'commander';
import { formatDiagnostic } from '../../shared/catalog/diagnostic';
import type { Catalog } from '../../shared/catalog/model';
import { UserError } from '../../shared/errors';
import { loadDefinitions, type Definitions } from '../definitions';
import { isBeingWritten } from '../recording/recovery';
import { isSameFile } from '../session/files';
import { tell } from './terminal';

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

export type Bindings = ReadonlyMap<string, string>;

export const busOption = (): Option =>
  new Option('--bus <NAME=BUS>', "decode the bus NAME as the definitions' BUS; may be repeated").argParser(
    (text, earlier?: Bindings) => {
      const [, name, bus] = /^([^=]+)=(.+)$/.exec(text) ?? [];
      if (!name || !bus) throw new InvalidArgumentError('It must look like can0=VCAN.');
      return new Map(earlier).set(name, bus);
    },
  );

export function checkBindings(bindings: Bindings | undefined, { buses }: Catalog): void {
  const names = buses.map((bus) => bus.name);
  for (const bus of bindings?.values() ?? []) {
    if (!names.includes(bus))
      throw new UserError(`The definitions have no bus ${bus}. They have ${names.join(', ') || 'none'}.`);
  }
}

/** Loads what can be loaded, and tells of the rest. */
export function readDefinitions(path: string): Definitions {
  const definitions = loadDefinitions(path);
  for (const diagnostic of definitions.catalog.diagnostics) tell(formatDiagnostic(diagnostic));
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
