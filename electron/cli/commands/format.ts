import type { Command } from 'commander';
import { plural } from '../../../shared/text/plural';
import { printable } from '../../../shared/text/printable';
import { formatDefinitions } from '../../definitions/tools';
import { DEFS_HELP } from '../arguments';
import { print, tell } from '../terminal';

export function addFormat(program: Command): void {
  program
    .command('format')
    .description('rewrite JSON definitions as "jq ." prints them; prints the files that change')
    .argument('<DEFS>', DEFS_HELP)
    .option('--check', 'change nothing, and fail if a file would change')
    .action(async (defs: string, { check = false }: { check?: boolean }) => {
      const { files, untidy, problems } = formatDefinitions([defs], { check });
      if (problems.length > 0 || (check && untidy.length > 0)) process.exitCode = 1;
      problems.forEach(tell);
      await print(untidy.map((path) => `${printable(path)}\n`));
      const leftAlone = problems.length > 0 ? `, ${problems.length} left alone` : '';
      tell(`${untidy.length} of ${plural(files, 'JSON file')} ${check ? 'would change' : 'changed'}${leftAlone}.`);
    });
}
