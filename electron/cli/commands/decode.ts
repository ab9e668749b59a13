import { Option, type Command } from 'commander';
import { STORED_CHOICES, type StoredChoice } from '../../../shared/api/status';
import { frameAt } from '../../../shared/can/batch';
import { carriesData } from '../../../shared/can/frame';
import { rebound, type Bindings, type BoundBus } from '../../../shared/catalog/binding';
import { changesBetween, summariseConflicts } from '../../../shared/catalog/changes';
import type { Catalog } from '../../../shared/catalog/model';
import { FrameDecoder } from '../../../shared/codec/frame-decoder';
import { UserError } from '../../../shared/errors';
import { plural } from '../../../shared/text/plural';
import { loadStored, type StoredDefinitions } from '../../definitions/stored';
import type { LogSource } from '../../logs/log-format';
import { withLog } from '../../logs/open-log';
import { writeChunks } from '../../logs/write-log';
import { checkOutput, DEFS_HELP, forceOption, LOG_HELP, readDefinitions, tellOfProblems } from '../arguments';
import { busOption, checkBindings, requireBinding } from '../bindings';
import { LINE_FORMATS } from '../decoded-text';
import { print, warn } from '../terminal';

interface Options {
  format: keyof typeof LINE_FORMATS;
  out?: string;
  force?: boolean;
  bus?: Bindings;
  stored?: StoredChoice;
}

const CHUNK_CHARACTERS = 1 << 18;

async function* decodeLines(
  source: LogSource,
  { catalog, earlier }: Omit<StoredDefinitions, 'drift'>,
  { format, bus: bindings }: Options,
): AsyncGenerator<string> {
  const buses: BoundBus[] = [];
  const epoch = source.epoch ?? 0;
  const decoder = new FrameDecoder(
    catalog,
    buses,
    earlier.map((era) => ({ ...era, until: epoch + era.until })),
  );
  let short = 0;
  for await (const batch of source.batches) {
    for (const bus of source.buses.slice(buses.length).map((found) => rebound(found, bindings))) {
      requireBinding(catalog, bus);
      buses.push(bus);
    }
    let text = '';
    for (let index = 0; index < batch.count; index++) {
      const [time, bus, frame] = [epoch + batch.time[index]!, batch.bus[index]!, frameAt(batch, index)];
      const needed = decoder.messageOf(time, bus, frame.id, frame.flags)?.length ?? 0;
      if (carriesData(frame.flags) && frame.data.length < needed) short++;
      text += LINE_FORMATS[format](decoder, time, bus, frame);
      if (text.length < CHUNK_CHARACTERS) continue;
      yield text;
      text = '';
    }
    yield text;
  }
  source.warnings.forEach(warn);
  if (short > 0) warn(`${plural(short, 'malformed frame')}: shorter than the message's definition.`);
  for (const name of bindings?.keys() ?? []) {
    if (!buses.some((bus) => bus.name === name)) warn(`--bus names ${name}, which the log does not have.`);
  }
}

function chooseDefinitions(
  log: string,
  source: LogSource,
  given?: Catalog,
  choice?: StoredChoice,
): Omit<StoredDefinitions, 'drift'> {
  const own = loadStored(source.definitions, choice ?? 'newest');
  if (given) {
    const conflicts = own && summariseConflicts(changesBetween(own.catalog, given));
    if (conflicts) warn(`these definitions differ from the recording's own (${conflicts}), so values may be wrong.`);
    return { catalog: given, earlier: [] };
  }
  if (!own) throw new UserError(`${log} holds no definitions. Name them first: pitwall decode DEFS ${log}`);
  tellOfProblems(own.catalog);
  if (own.drift && !choice)
    warn(`the definitions changed during the run (${own.drift}). The newest decode all of it; see --stored.`);
  return own;
}

export function addDecode(program: Command): void {
  program
    .command('decode')
    .description('print every frame of a log with its values')
    .usage('[options] [DEFS] LOG')
    .argument('<DEFS>', `${DEFS_HELP}; a recording's own are used if it is left out`)
    .argument('[LOG]', LOG_HELP)
    .addOption(new Option('--format <format>', 'how to print').choices(Object.keys(LINE_FORMATS)).default('text'))
    .option('--out <FILE>', 'write to a file')
    .addOption(forceOption())
    .addOption(busOption())
    .addOption(
      new Option('--stored <which>', "without DEFS: which of the recording's sets of definitions").choices(
        STORED_CHOICES,
      ),
    )
    .action(async (first: string, second: string | undefined, options: Options, command: Command) => {
      if (second !== undefined && options.stored) command.error('error: --stored cannot go with DEFS');
      const log = second ?? first;
      if (options.out) checkOutput(options.out, options.force, log);
      const given = second === undefined ? undefined : readDefinitions(first).catalog;
      await withLog(log, async (source) => {
        const definitions = chooseDefinitions(log, source, given, options.stored);
        checkBindings(options.bus, definitions.catalog);
        const lines = decodeLines(source, definitions, options);
        await (options.out ? writeChunks(options.out, lines) : print(lines));
      });
    });
}
