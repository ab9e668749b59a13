import { Option, type Command } from 'commander';
import { frameAt } from '../../../shared/can/batch';
import { carriesData } from '../../../shared/can/frame';
import { rebound, type Bindings, type BoundBus } from '../../../shared/catalog/binding';
import type { Catalog } from '../../../shared/catalog/model';
import { FrameDecoder } from '../../../shared/codec/frame-decoder';
import { loadCatalog } from '../../../shared/dialects/load-catalog';
import { UserError } from '../../../shared/errors';
import { plural } from '../../../shared/text/plural';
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
}

const CHUNK_CHARACTERS = 1 << 18;

async function* decodeLines(
  source: LogSource,
  catalog: Catalog,
  { format, bus: bindings }: Options,
): AsyncGenerator<string> {
  const buses: BoundBus[] = [];
  const decoder = new FrameDecoder(catalog, buses);
  let short = 0;
  for await (const batch of source.batches) {
    for (const bus of source.buses.slice(buses.length).map((found) => rebound(found, bindings))) {
      requireBinding(catalog, bus);
      buses.push(bus);
    }
    let text = '';
    for (let index = 0; index < batch.count; index++) {
      const [bus, frame] = [batch.bus[index]!, frameAt(batch, index)];
      const needed = decoder.messageOf(bus, frame.id, frame.flags)?.length ?? 0;
      if (carriesData(frame.flags) && frame.data.length < needed) short++;
      text += LINE_FORMATS[format](decoder, (source.epoch ?? 0) + batch.time[index]!, bus, frame);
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
    .action(async (first: string, second: string | undefined, options: Options) => {
      const log = second ?? first;
      if (options.out) checkOutput(options.out, options.force, log);
      const given = second === undefined ? undefined : readDefinitions(first).catalog;
      await withLog(log, async (source) => {
        if (!given && source.definitions.length === 0) {
          throw new UserError(`${log} holds no definitions. Name them first: pitwall decode DEFS ${log}`);
        }
        const catalog = given ?? loadCatalog(source.definitions);
        if (!given) tellOfProblems(catalog);
        checkBindings(options.bus, catalog);
        const lines = decodeLines(source, catalog, options);
        await (options.out ? writeChunks(options.out, lines) : print(lines));
      });
    });
}
