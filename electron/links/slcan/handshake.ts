import { setTimeout as delay } from 'node:timers/promises';
import { UserError } from '../../../shared/errors';
import { bitrateCommand, dataBitrateCommand, familyOf, hasModeCommand } from './families';

export interface SlcanSettings {
  readonly path: string;
  readonly baud: number;
  readonly bitrate: number;
  readonly dataBitrate?: number;
  readonly listenOnly: boolean;
}

export type Answer = 'ok' | 'refused' | 'silence' | { readonly text: string };

/** A line to the adapter, and the wait for its answer. */
export interface Dialogue {
  /** Never an empty line: a CANable would run its last command again, and that may be a frame. */
  write(line: string): void;
  /** With `wantsText`, a line that is no frame is the answer. Otherwise such lines are garbage. */
  ask(line: string, timeoutMs: number, wantsText?: boolean): Promise<Answer>;
  discardInput(): void;
}

export const SETTLE_MS = 100;
const VERSION_TIMEOUT_MS = 500;
const ANSWER_TIMEOUT_MS = 200;
const UNANSWERED_SPACING_MS = 20;
// An Arduino resets when its port is opened.
const BOOT_MS = 2000;

async function closeAndIdentify(adapter: Dialogue): Promise<Answer> {
  // The first may be spent on ending half a line that another program left.
  for (let round = 0; round < 2; round++) {
    adapter.write('C');
    await delay(SETTLE_MS);
  }
  adapter.discardInput();
  return adapter.ask('V', VERSION_TIMEOUT_MS, true);
}

/** Brings an adapter in any state onto the bus. */
export async function openChannel(
  adapter: Dialogue,
  { path, bitrate, dataBitrate, listenOnly }: SlcanSettings,
): Promise<{ acknowledges: boolean; identified: boolean }> {
  const booted = performance.now() + BOOT_MS;
  let version = await closeAndIdentify(adapter);
  if (version === 'silence') {
    await delay(Math.max(0, booted - performance.now()));
    version = await closeAndIdentify(adapter);
  }
  const family = familyOf(typeof version === 'string' ? '' : version.text);

  const rateAnswer = await adapter.ask(bitrateCommand(family, bitrate), ANSWER_TIMEOUT_MS);
  if (rateAnswer === 'refused') throw new UserError(`${path}: bit rate refused. Choose another than ${bitrate}.`);
  const acknowledges = rateAnswer === 'ok';
  const command = (line: string): Promise<Answer> =>
    adapter.ask(line, acknowledges ? ANSWER_TIMEOUT_MS : UNANSWERED_SPACING_MS);
  const demand = async (line: string, failure: string): Promise<void> => {
    if ((await command(line)) === 'refused') throw new UserError(`The adapter on ${path} ${failure}.`);
  };

  if (dataBitrate) await demand(dataBitrateCommand(family, dataBitrate), 'has no CAN FD at that data bit rate');
  // Its binary mode outlives a close.
  if (family === 'weact') await command('H0');
  if (hasModeCommand(family)) await demand(listenOnly ? 'M1' : 'M0', 'refused to set its mode');
  if (listenOnly && !hasModeCommand(family)) await demand('L', 'cannot listen only. Connect without that option');
  else await demand('O', 'refused to open. Unplug it and plug it in again');
  return { acknowledges, identified: version !== 'silence' };
}
