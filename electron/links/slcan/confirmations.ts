import { UserError } from '../../../shared/errors';
import { waitRoughly } from '../../threads/precise-wait';
import type { Busy } from '../link';
import type { Answer, Dialogue } from './dialogue';

export const REFUSED = 'the adapter refused it. Is another node on the bus to acknowledge?';

const VERSION = /^WeAct/;
/** Long, so that a busy computer does not pass for a dead adapter. */
const VERSION_TIMEOUT_MS = 2000;
/** What USB usually adds to the way of a frame and of its answer. */
const USB_MS = 3;

interface Unconfirmed {
  /** Called as the answer is read, so that the frame is recorded before the car's reply in the same read. */
  onSent(): void;
  answer?: Answer;
  /** It has been reported as unsent, because the adapter stopped answering. */
  isGivenUp?: boolean;
  wake?(): void;
}

/**
 * Finds out what became of each frame on a WeAct. That adapter answers a frame once it has gone out, and says nothing
 * of one that lost arbitration. A short timeout would mistake a slow computer for that, so the adapter is asked for its
 * version: the reply cannot overtake an earlier answer.
 */
export class Confirmations {
  private frame?: Unconfirmed;

  constructor(
    private readonly dialogue: Dialogue,
    private readonly warn: (text: string) => void,
  ) {}

  get awaitsAnswer(): boolean {
    return this.frame !== undefined && !this.frame.isGivenUp;
  }

  /** After a silence, the next frame waits until no answer to the last one can come any more. */
  busy(busMs: number): Busy | undefined {
    const { frame } = this;
    return frame && { reason: 'the adapter does not answer', until: this.investigate(frame, busMs) };
  }

  /** `busMs` is the longest that the adapter may need for its one attempt. Rejects unless the frame went out. */
  async send(line: string, busMs: number, onSent: () => void): Promise<void> {
    const frame: Unconfirmed = (this.frame = { onSent });
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, busMs + USB_MS);
      frame.wake = () => resolve(clearTimeout(timer));
      this.dialogue.write(line);
    });
    await this.investigate(frame, busMs);
    if (frame.answer === 'ok') return;
    if (frame.answer === 'refused') throw new UserError(REFUSED);
    if (frame.answer === 'silence')
      throw new UserError('it lost arbitration to another frame, and a WeAct adapter does not try again');
    frame.isGivenUp = true;
    throw new UserError('the adapter does not answer. Unplug it and plug it in again');
  }

  /** True if the answer is dealt with. */
  hear(answer: Answer): boolean {
    // A reply that comes too late is no garbage.
    if (typeof answer === 'object') return this.dialogue.hear(answer) || VERSION.test(answer.text);
    const { frame } = this;
    if (!frame) return false;
    this.settle(frame, answer);
    if (answer !== 'ok') return true;
    frame.onSent();
    if (frame.isGivenUp) this.warn('A frame that was counted as unsent has gone out late. It is recorded as sent.');
    return true;
  }

  private settle(frame: Unconfirmed, answer: Answer): void {
    this.frame = undefined;
    frame.answer = answer;
    frame.wake?.();
  }

  /** Leaves the frame without an answer only if the adapter does not reply at all. */
  private async investigate(frame: Unconfirmed, busMs: number): Promise<void> {
    const isUnanswered = (): boolean => frame.answer === undefined;
    const repliesWithoutAnswer = async (): Promise<boolean> =>
      isUnanswered() && (await this.replies()) && isUnanswered();
    // The first reply shows that the adapter has the frame, and the second that it has had the time to send it.
    if (!(await repliesWithoutAnswer())) return;
    await waitRoughly(busMs);
    if (await repliesWithoutAnswer()) this.settle(frame, 'silence');
  }

  private async replies(): Promise<boolean> {
    return typeof (await this.dialogue.ask('V', { timeoutMs: VERSION_TIMEOUT_MS, reply: VERSION })) === 'object';
  }
}
