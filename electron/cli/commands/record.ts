import { rmSync } from 'node:fs';
import type { Command } from 'commander';
import { withoutPassword } from '../../../shared/api/link-address';
import type { Bindings } from '../../../shared/catalog/binding';
import { plural } from '../../../shared/text/plural';
import { withFile } from '../../files/errors';
import {
  encodingOption,
  forceOption,
  LINK_HELP,
  readDefinitions,
  requireFreeOutput,
  secondsOption,
  type EncodingOption,
} from '../arguments';
import { busOption, checkBindings } from '../bindings';
import { LiveJob } from '../live-job';
import { tell } from '../terminal';

interface Options extends EncodingOption {
  out: string;
  defs?: string;
  seconds?: number;
  force?: boolean;
  bus?: Bindings;
}

export function addRecord(program: Command): void {
  program
    .command('record')
    .description('record links until Ctrl-C')
    .argument('<LINK...>', LINK_HELP)
    .requiredOption('--out <FILE>', 'the recording to write')
    .option('--defs <DEFS>', 'definitions to store in it')
    .addOption(secondsOption('stop after this time'))
    .addOption(forceOption())
    .addOption(busOption())
    .addOption(encodingOption())
    .action(async (links: string[], { out, defs, seconds, force, bus, encoding }: Options) => {
      requireFreeOutput(out, force);
      const definitions = defs === undefined ? undefined : readDefinitions([defs], { encoding });
      if (definitions) checkBindings(bus, definitions.catalog);
      const { progress } = await LiveJob.run(
        async (job) => {
          for (const link of links) await job.capture.connect(link);
          // Only now, so that a link that fails to open does not cost the old file.
          if (force) withFile('write', out, () => rmSync(out, { force: true }));
          await job.capture.record(out, definitions);
          tell(`recording ${links.map(withoutPassword).join(', ')} to ${out}`);
          job.warnOfUnusedBindings();
          // Frames are worth recording without it: a bus can be bound afterwards.
          if (definitions) job.askForBindings(definitions.catalog, 'It can also wait until decoding.');
          await job.wait(seconds);
        },
        { bindings: bus, isListener: true },
      );
      tell(`${plural(progress.frames, 'frame')} saved in ${out}`);
    });
}
