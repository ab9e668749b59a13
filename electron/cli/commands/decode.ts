import { existsSync } from 'node:fs';
import { extname } from 'node:path';
import { Option, type Command } from 'commander';
import { extendCatalog } from '../../../shared/analysis/extend-catalog';
import {
  LONGEST_STEP_MS,
  SHORTEST_STEP_MS,
  VALUE_FORMAT_NAMES,
  VALUE_EXTENSIONS,
  type ValueFormat,
} from '../../../shared/api/logs';
import type { SeriesInfo } from '../../../shared/api/results';
import { STORED_CHOICES, type StoredChoice } from '../../../shared/api/status';
import type { Bindings, BoundBus } from '../../../shared/catalog/binding';
import { changesBetween, summariseConflicts } from '../../../shared/catalog/changes';
import { EMPTY_CATALOG, type Catalog } from '../../../shared/catalog/model';
import { UserError } from '../../../shared/errors';
import { seriesPattern } from '../../../shared/search/series-pattern';
import { wouldBeRead } from '../../definitions/files';
import { loadStored, type StoredDefinitions } from '../../definitions/stored';
import { isSameFile } from '../../files/status';
import { definedSeries } from '../../logs/decoded/decoding';
import { exportValues, type ValueOptions } from '../../logs/decoded/export-values';
import type { LogSource } from '../../logs/log-format';
import { withLogs } from '../../logs/open-logs';
import {
  DEFS_HELP,
  encodingOption,
  forceOption,
  numberFrom,
  readDefinitions,
  requireFreeOutput,
  tellOfProblems,
  type EncodingOption,
} from '../arguments';
import { busOption, checkBindings, requireBinding } from '../bindings';
import { cutToLap, lapOption } from '../lap-options';
import {
  cutOf,
  LOG_HELP,
  parseList,
  readingOf,
  withReadingOptions,
  type ReadingOptions,
  withCutOptions,
  type CutOptions,
} from '../log-options';
import { print, warn } from '../terminal';
import { workspaceOf, type WorkspaceChoices } from '../workspace-option';

interface Options extends Omit<ValueOptions, 'format' | 'cut'>, CutOptions, ReadingOptions, EncodingOption {
  format?: ValueFormat;
  out?: string;
  force?: boolean;
  bus?: Bindings;
  stored?: StoredChoice;
  signals?: string[];
  lap?: number;
}

/** Names that promise something else than the text they would get. */
const MISLEADING_EXTENSION = /^\.(?:xlsx?|ods|db3?|sqlite3|pq|json|ndjson|mat|mf4|gz|zip|pitwall|asc|blf|trc|pcapng)$/;

function chooseFormat({ format, out, every, semicolons }: Options, command: Command): ValueFormat {
  const needsCsv = every !== undefined || semicolons;
  const byName = VALUE_FORMAT_NAMES.find((name) => out?.toLowerCase().endsWith(VALUE_EXTENSIONS[name]));
  const extension = extname(out ?? '').toLowerCase();
  if (!format && MISLEADING_EXTENSION.test(extension))
    command.error(
      `error: values are not written as ${extension}. End --out in one of ${Object.values(VALUE_EXTENSIONS).join(' ')}, or give --format`,
    );
  // A table is plain text too.
  const chosen = format ?? (byName && byName !== 'text' ? byName : needsCsv ? 'csv' : 'text');
  if (needsCsv && chosen !== 'csv') command.error('error: --every and --semicolons are for --format csv');
  if (!out && (chosen === 'sqlite' || (chosen === 'parquet' && process.stdout.isTTY)))
    command.error(`error: --format ${chosen} needs --out FILE`);
  return chosen;
}

/** Knows which of the patterns have not matched. */
function chooseSignals(patterns: readonly string[]): { isWanted: (id: string) => boolean; unmatched: Set<string> } {
  const unmatched = new Set(patterns);
  const tests = patterns.map((text) => ({ text, matches: seriesPattern(text) }));
  const isWanted = (id: string): boolean => {
    const matching = tests.filter(({ matches }) => matches(id));
    for (const { text } of matching) unmatched.delete(text);
    return matching.length > 0;
  };
  return { isWanted, unmatched };
}

/** The series that a pattern names alone. */
function singleSeries(patterns: readonly string[], defined: readonly SeriesInfo[]): string[] {
  const ids = [...new Set(defined.map(({ id }) => id))];
  const matches = patterns.map((text) => ids.filter(seriesPattern(text)));
  return [...new Set(matches.filter((found) => found.length === 1).flat())];
}

function chooseDefinitions(
  log: string,
  source: LogSource,
  given: Catalog | undefined,
  { stored: choice, encoding }: Options,
  hasNamedSignals: boolean,
): Omit<StoredDefinitions, 'drift'> {
  const own = loadStored(source.definitions, choice ?? 'newest', encoding);
  if (given) {
    const conflicts = own && summariseConflicts(changesBetween(own.catalog, given));
    if (conflicts) warn(`these definitions differ from the recording's own (${conflicts}), so values may be wrong.`);
    return { catalog: given, earlier: [] };
  }
  if (!own && hasNamedSignals) return { catalog: EMPTY_CATALOG, earlier: [] };
  if (!own) throw new UserError(`${log} holds no definitions. Name them first: pitwall decode DEFS ${log}`);
  for (const { catalog } of [...own.earlier, own]) tellOfProblems(catalog, { decodes: true });
  if (own.drift && !choice)
    warn(`the definitions changed during the run (${own.drift}). The newest decode all of it; see --stored.`);
  return own;
}

async function decode(
  log: string,
  source: LogSource,
  given: Catalog | undefined,
  options: Options & { format: ValueFormat },
  { workspace, bindings }: WorkspaceChoices,
): Promise<void> {
  const { math, indexed, namedSignals = [] } = workspace;
  const definitions = chooseDefinitions(log, source, given, options, namedSignals.length > 0);
  checkBindings(options.bus, definitions.catalog);
  const signals = options.signals && chooseSignals(options.signals);
  const onBus = (bus: BoundBus): void => requireBinding(definitions.catalog, bus);
  const defined = () => definedSeries({ catalog: extendCatalog(definitions.catalog, { namedSignals }), math });
  const chosen = options.signals && singleSeries(options.signals, defined());
  const decoding = {
    ...definitions,
    bindings,
    math,
    indexed,
    namedSignals,
    chosen,
    isWanted: signals?.isWanted,
    onBus,
  };
  (await exportValues(source, decoding, { ...options, cut: cutOf(options) }, options.out ?? print)).forEach(warn);
  for (const pattern of signals?.unmatched ?? []) warn(`--signals names ${pattern}, which no frame holds.`);
  for (const name of options.bus?.keys() ?? []) {
    if (!source.buses.some((bus) => bus.name === name)) warn(`--bus names ${name}, which the log does not have.`);
  }
}

export function addDecode(program: Command): void {
  const command = withReadingOptions(
    program.command('decode'),
    'named signals, math channels, cells, bindings and encoding',
  )
    .description("print or export a log's values")
    .usage('[options] [DEFS] LOG...')
    .argument('<DEFS>', `${DEFS_HELP}; a single recording's own are used if it is left out`)
    .argument('[LOG...]', LOG_HELP)
    .addOption(
      new Option('--format <format>', 'how to write; else by the extension of --out, else text').choices(
        VALUE_FORMAT_NAMES,
      ),
    )
    .option('--out <FILE>', 'write to a file')
    .addOption(forceOption())
    .addOption(busOption())
    .addOption(
      new Option('--stored <which>', "without DEFS: which of the recording's sets of definitions").choices(
        STORED_CHOICES,
      ),
    )
    .option('--signals <NAME,...>', 'only these signals, messages or folders; * stands for anything', parseList);
  withCutOptions(command)
    .addOption(lapOption())
    .option(
      '--every <MS>',
      'CSV with a column for each signal, and a row every MS',
      numberFrom(SHORTEST_STEP_MS, LONGEST_STEP_MS),
    )
    .option('--semicolons', 'CSV with semicolons and decimal commas')
    .option('--units', 'add the units to each line of jsonl')
    .addOption(encodingOption())
    .action(async (first: string, others: string[], options: Options) => {
      if (others.length > 0 && options.stored) command.error('error: --stored cannot go with DEFS');
      const format = chooseFormat(options, command);
      const logs = others.length > 0 ? others : [first];
      if (options.out) requireFreeOutput(options.out, options.force, logs);
      const choices = workspaceOf(options);
      const { encoding } = choices;
      const given = others.length > 0 ? readDefinitions([first], { encoding, decodes: true }).catalog : undefined;
      if (
        given &&
        options.out &&
        existsSync(options.out) &&
        (isSameFile(options.out, first) || wouldBeRead(first, options.out))
      )
        throw new UserError(`${options.out} is among the definitions. Write to another file.`);
      const lap = await cutToLap(logs, { ...options, defs: given && first });
      await withLogs(logs, readingOf(options), (source) =>
        decode(first, source, given, { ...options, ...lap, format, encoding }, choices),
      );
    });
}
