import type { Command } from 'commander';
import { FRAME_FORMATS } from '../../../shared/api/logs';
import { cutLog } from '../../logs/cut';
import { withLogs } from '../../logs/open-logs';
import { logWriter } from '../../logs/write-log';
import { forceOption, requireFreeOutput } from '../arguments';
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
import { warn } from '../terminal';
import { RUN_DEFS_HELP } from '../whole-run';

interface Options extends CutOptions, ReadingOptions {
  force?: boolean;
  bus?: string[];
  lap?: number;
  defs?: string;
}

export function addConvert(program: Command): void {
  withCutOptions(withReadingOptions(program.command('convert')))
    .description('write recordings or logs in another format, whole or cut')
    .usage('[options] IN... OUT')
    .argument('<IN>', LOG_HELP)
    .argument('<OUT...>', `the last name; its extension picks the format: ${Object.keys(FRAME_FORMATS).join(' ')}`)
    .option('--bus <NAME,...>', 'only these buses', parseList)
    .addOption(lapOption())
    .option('--defs <DEFS>', `for --lap: ${RUN_DEFS_HELP}`)
    .addOption(forceOption())
    .action(async (first: string, others: string[], options: Options) => {
      const [inputs, output] = [[first, ...others.slice(0, -1)], others.at(-1)!];
      requireFreeOutput(output, options.force, inputs);
      const write = logWriter(output);
      const cut = {
        ...cutOf(options),
        ...(await cutToLap(inputs, { ...options, bus: undefined })),
        buses: options.bus,
      };
      (await withLogs(inputs, readingOf(options), (source) => write(cutLog(source, cut)))).forEach(warn);
    });
}
