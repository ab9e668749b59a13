import { setImmediate } from 'node:timers/promises';
import type { Command } from 'commander';
import type { Frame } from '../../../shared/can/frame';
import { formatFrame, parseFrameToSend } from '../../../shared/can/frame-text';
import { openChoices, type Bindings } from '../../../shared/catalog/binding';
import { UserError } from '../../../shared/errors';
import { LINK_HELP, LONGEST_TIMER_MS, numberFrom } from '../arguments';
import { busOption, checkBindings } from '../bindings';
import { LiveJob } from '../live-job';
import { tell } from '../terminal';
import { encodeWords, VALUES_HELP, type Encoded } from './encode';

interface Options {
  defs?: string;
  every?: number;
  count?: number;
  bus?: Bindings;
}

async function transmit(
  job: LiveJob,
  address: string,
  what: Encoded | { frame: Frame },
  { every, count }: Options,
): Promise<void> {
  const { capture } = job;
  const link = await job.connectAndArm(address);
  if (link === undefined) return;
  const { frame } = what;
  const [only, ...others] = capture.busesOf(link);
  if ('message' in what && others.length === 0 && openChoices(what.catalog, only!).includes(what.message.bus)) {
    const { name, bus } = what.message;
    throw new UserError(
      `${name} belongs on ${bus}, and other buses may use its ID too. If ${only!.name} is that bus, add --bus ${only!.name}=${bus}.`,
    );
  }
  const to = 'message' in what ? capture.destinationOf(link, what.catalog, what.message) : capture.destination(link);
  capture.gate.check(to, frame);
  job.warnOfRivals([{ to, frame }]);
  if (every === undefined) {
    const isWanted = (sent: number): boolean => sent < (count ?? 1) && !job.isOver;
    for (let sent = 0; isWanted(sent); sent++) {
      await capture.gate.send(to, frame);
      if (sent === 0 && process.stderr.isTTY) tell(`sent ${formatFrame(frame)}`);
      // A link that never waits would let no signal in.
      await setImmediate();
    }
    return;
  }
  const ended = new Promise<void>((onEnd, reject) => {
    const onFailure = (text: string): void => reject(new UserError(text));
    capture.gate.repeat(to, frame, { title: '', key: '', periodMs: every, count, onEnd, onFailure });
  });
  await job.wait(undefined, ended);
  job.failIfDisarmed(link);
}

export function addSend(program: Command): void {
  program
    .command('send')
    .description('put a frame on a bus; running this is the arming')
    .argument('<LINK>', LINK_HELP)
    .argument('<FRAME|MESSAGE>', 'a frame such as 123#AABB or, with --defs, a command key, name or ID')
    .argument('[VALUE...]', VALUES_HELP)
    .option('--defs <DEFS>', 'the definitions of MESSAGE')
    .option('--every <MS>', 'repeat until --count or Ctrl-C', numberFrom(1, LONGEST_TIMER_MS))
    .option('--count <N>', 'how many to send', numberFrom(1, Number.MAX_SAFE_INTEGER, { whole: true }))
    .addOption(busOption())
    .action(async (address: string, what: string, values: string[], options: Options, command: Command) => {
      if (options.defs === undefined && values.length > 0)
        command.error('error: values need --defs; a frame is one word');
      const encoded: Encoded | { frame: Frame } =
        options.defs === undefined ? { frame: parseFrameToSend(what) } : encodeWords(options.defs, what, values);
      if ('catalog' in encoded) checkBindings(options.bus, encoded.catalog);
      await LiveJob.run((job) => transmit(job, address, encoded, options), { bindings: options.bus });
    });
}
