import { setTimeout as delay } from 'node:timers/promises';
import { UserError } from '../../../shared/errors';
import type { Answer, Dialogue } from './dialogue';
import { bitrateCommand, dataBitrateCommand, FAMILIES, familyOf, type Family } from './families';

export interface SlcanSettings {
  readonly path: string;
  /** Infinity over a network, where no serial line is known. */
  readonly baud: number;
  /** What is written may then wait in this computer for any time. */
  readonly isOverNetwork?: boolean;
  readonly bitrate: number;
  readonly dataBitrate?: number;
  readonly listenOnly: boolean;
  readonly timestamps: boolean;
}

export interface Adapter {
  readonly family: Family;
  readonly acknowledges: boolean;
  /** It has not answered at all. */
  readonly isMute: boolean;
  /** `askVersion` gets an answer from it. */
  readonly answersVersion?: boolean;
}

export const SETTLE_MS = 100;
const VERSION_TIMEOUT_MS = 500;
const ANSWER_TIMEOUT_MS = 200;
const UNANSWERED_SPACING_MS = 20;
// An Arduino resets when its port is opened.
const BOOT_MS = 2000;

/** Noise on the line must not pass for the version. */
const KNOWN_VERSION = /^V[\x21-\x7e]{4}$|^WeAct|^\+Board|canable|cantact/i;

const textOf = (answer: Answer): string => (typeof answer === 'string' ? '' : answer.text);

/** It changes nothing in the adapter, and the reply shows that all lines before it have arrived. */
export function askVersion(
  dialogue: Dialogue,
  timeoutMs: number,
  onAnswer?: (answer: Answer) => void,
): Promise<Answer> {
  return dialogue.ask('V', { timeoutMs, reply: KNOWN_VERSION, onAnswer });
}

async function closeAndAskVersion(dialogue: Dialogue, discardInput: () => void): Promise<Answer> {
  // The first may be spent on ending half a line that another program left.
  for (let round = 0; round < 2; round++) {
    dialogue.write('C');
    await delay(SETTLE_MS);
  }
  // A late answer to `C` would be taken for the answer to a later line.
  if (dialogue.slackMs > 0) await delay(dialogue.slackMs);
  discardInput();
  return askVersion(dialogue, VERSION_TIMEOUT_MS);
}

/** Nothing if it does not answer. */
async function identify(dialogue: Dialogue, discardInput: () => void): Promise<Family | undefined> {
  const booted = performance.now() + BOOT_MS;
  const first = await closeAndAskVersion(dialogue, discardInput);
  if (first === 'silence') await delay(Math.max(0, booted - performance.now()));
  const version = first === 'silence' ? await closeAndAskVersion(dialogue, discardInput) : first;
  const family = familyOf(textOf(version));
  if (family !== FAMILIES.lawicel) return version === 'silence' ? undefined : family;

  // Of those that answer like a Lawicel, the two with quirks know `v`, and the others refuse it.
  const knowsFirmware = textOf(await dialogue.ask('v', { timeoutMs: ANSWER_TIMEOUT_MS, reply: /^v.{4}$/ })) !== '';
  if (textOf(version) === 'V1013' && (knowsFirmware || first === 'silence')) return FAMILIES.arduino;
  return knowsFirmware && textOf(version).startsWith('V01') ? FAMILIES.usbtin : family;
}

interface Hooks {
  /** Forgets half a line that was read. */
  discardInput(this: void): void;
  /** Called just before the channel opens. What comes earlier is left over from another program. */
  opening(this: void, adapter: Adapter): void;
}

/** Brings an adapter in any state onto the bus. */
export async function openChannel(
  dialogue: Dialogue,
  { path, bitrate, dataBitrate, listenOnly, timestamps, isOverNetwork }: SlcanSettings,
  { discardInput, opening }: Hooks,
): Promise<void> {
  const identified = await identify(dialogue, discardInput);
  const rateAnswer = await dialogue.ask(bitrateCommand(identified ?? FAMILIES.unknown, bitrate), {
    timeoutMs: ANSWER_TIMEOUT_MS,
  });
  if (rateAnswer === 'refused') throw new UserError(`${path}: bit rate refused. Choose another than ${bitrate}.`);
  const family: Family = rateAnswer === 'ack' ? FAMILIES.candapter : (identified ?? FAMILIES.unknown);
  const acknowledges = rateAnswer !== 'silence';
  const isMute = !identified && !acknowledges;
  // Nothing would tell whether a frame has arrived, or is stuck on its way.
  if (isMute && isOverNetwork)
    throw new UserError(
      `No SLCAN adapter answers at ${path}. Set the adapter to SLCAN over raw TCP, not telnet. If it only sends frames, open lines:${path}.`,
    );
  const command = (line: string): Promise<Answer> =>
    dialogue.ask(line, { timeoutMs: acknowledges ? ANSWER_TIMEOUT_MS : UNANSWERED_SPACING_MS });
  const demand = async (line: string, failure: string): Promise<void> => {
    if ((await command(line)) === 'refused') throw new UserError(`The adapter on ${path} ${failure}.`);
  };

  if (dataBitrate) await demand(dataBitrateCommand(family, dataBitrate), 'has no CAN FD at that data bit rate');
  if (family.hasBinaryMode) await command('H0');
  if (timestamps && family.stampCommand) await command(family.stampCommand);
  if (family.hasModeCommand) await demand(listenOnly ? 'M1' : 'M0', 'refused to set its mode');
  opening({ family, acknowledges, isMute, answersVersion: identified !== undefined });
  if (listenOnly && !family.hasModeCommand) await demand('L', 'cannot listen only. Connect without that option');
  else await demand('O', 'refused to open. Unplug it and plug it in again');
}
