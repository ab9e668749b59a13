import { InvalidArgumentError, Option, type Command } from 'commander';
import { countDiagnostics, formatDiagnostic, isSerious, mostSeriousFirst } from '../../shared/catalog/diagnostic';
import type { Catalog } from '../../shared/catalog/model';
import { ENCODING_ADVICE, encodingNamed } from '../../shared/text/encoding';
import { examineDefinitions, requireMessages, type Definitions } from '../definitions/load';
import { findLogFiles } from '../logs/log-files';
import { checkOutput } from '../logs/write-log';
import { tell, warn } from './terminal';

export const DEFS_HELP = 'a definition file, or a folder of them';
export const LINK_HELP =
  'socketcan:can0, slcan:/dev/ttyACM0?bitrate=500000, pcan:usb1, kvaser:0, gsusb:, udp:5005, lines:COM5, lines:mqtt://host/topic or sim:DEFS';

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

export interface EncodingOption {
  encoding?: string;
}

export const encodingOption = (): Option =>
  new Option(
    '--encoding <NAME>',
    'of definition files that are not Unicode: gbk, shift_jis, windows-1251, …',
  ).argParser((text) => {
    const encoding = encodingNamed(text);
    if (!encoding) throw new InvalidArgumentError(`This encoding is not known; ${ENCODING_ADVICE}.`);
    return encoding;
  });

/** These gather their values, and so may be repeated. */
const LIST_OPTIONS = ['bus', 'id'];

/** For a command that sends, where the last value of an option must not win silently. */
export function refuseContradictions(command: Command): void {
  for (const option of command.options.filter((candidate) => !LIST_OPTIONS.includes(candidate.name()))) {
    let earlier: string | undefined;
    command.on(`option:${option.name()}`, (value: string | undefined) => {
      if (value !== (earlier ??= value))
        command.error(`error: ${option.long} is given twice, as ${earlier} and as ${value}`);
    });
  }
}

const MOST_PROBLEMS_TOLD = 5;

interface Reading extends EncodingOption {
  /** The command shows decoded values, or acts on them. */
  readonly decodes?: boolean;
}

/** A car with many harmless warnings must not bury every command's output, and a count must not hide a wrong value. */
export function tellOfProblems({ diagnostics }: Catalog, { decodes = false }: Reading): void {
  const sorted = mostSeriousFirst(diagnostics);
  const worst = (sorted.length > MOST_PROBLEMS_TOLD ? sorted.filter(isSerious) : sorted).slice(0, MOST_PROBLEMS_TOLD);
  // Garbled names and labels are in the output of every command.
  const told = sorted.filter(
    (finding) => worst.includes(finding) || (decodes && finding.affectsValues) || finding.rule === 'encoding',
  );
  for (const diagnostic of told) tell(formatDiagnostic(diagnostic));
  if (told.length < diagnostics.length)
    warn(`the definitions have ${countDiagnostics(diagnostics)}; "pitwall check" lists them.`);
}

/** Loads what can be loaded, and tells of the rest. */
export function readDefinitions(paths: readonly string[], reading: Reading): Definitions {
  const definitions = requireMessages(examineDefinitions({ paths, encoding: reading.encoding }));
  tellOfProblems(definitions.catalog, reading);
  return definitions;
}

export function requireFreeOutput(path: string, force: boolean | undefined, logs: readonly string[] = []): void {
  checkOutput(
    path,
    findLogFiles(logs).map((file) => file.path),
    force ? undefined : 'add --force',
  );
}
