import type { Command } from 'commander';
import { withLog } from '../../logs/open-log';
import { logWriter } from '../../logs/write-log';
import { checkOutput, forceOption, LOG_HELP } from '../arguments';
import { warn } from '../terminal';

export function addConvert(program: Command): void {
  program
    .command('convert')
    .description('write a recording or log in another format')
    .argument('<IN>', LOG_HELP)
    .argument('<OUT>', 'its extension picks the format: .pitwall, or .log for candump')
    .addOption(forceOption())
    .action(async (input: string, output: string, { force }: { force?: boolean }) => {
      checkOutput(output, force, input);
      const write = logWriter(output);
      await withLog(input, async (source) => {
        await write(source);
        source.warnings.forEach(warn);
      });
    });
}
