import { Flag, MAX_CLASSIC_LENGTH, MAX_FD_LENGTH, type Frame } from '../../../shared/can/frame';
import { frameBits } from '../../../shared/catalog/bus-load';
import { UserError } from '../../../shared/errors';
import { waitRoughly } from '../../threads/precise-wait';
import type { Busy, FrameSink } from '../link';
import { Confirmations, REFUSED } from './confirmations';
import type { Answer, Dialogue } from './dialogue';
import { askVersion, type Adapter, type SlcanSettings } from './handshake';
import { frameLine } from './protocol';

const ANSWER_TIMEOUT_MS = 250;
/** Over a network the link's `StallGuard` ends the wait long before this. */
const NETWORK_TIMEOUT_MS = 60_000;
/** What may wait in the adapter. Its queue is short, may overflow silently, and is beyond Stop all. */
const MAX_FRAMES_AHEAD = 3;
const MAX_MS_AHEAD = 1;
/** Time for an adapter's firmware to pass a frame to its controller. */
const FIRMWARE_MS = 1;

/** Sends no faster than the adapter answers, and than the bus and the serial line carry the frames. */
export class Sender {
  /** How many lines may wait for their answers. */
  readonly maxInFlight: number;
  private readonly confirmations?: Confirmations;
  /** Times of `performance.now()`: when the bus has carried all that was written, and when the next frame may follow. */
  private freeAt = 0;
  private readyAt = 0;
  /** Frames that got no answer in time. The next answers are theirs. */
  private overdueAnswers = 0;
  /** Answers that were taken as overdue while a later frame waited. They may have been that frame's own. */
  private doubtfulAnswers = 0;

  constructor(
    private readonly dialogue: Dialogue,
    private readonly adapter: Adapter,
    private readonly settings: SlcanSettings,
    private readonly sink: FrameSink,
  ) {
    const { family, acknowledges } = adapter;
    this.maxInFlight = acknowledges ? (family.maxInFlight ?? 1) : 1;
    if (acknowledges && family.confirms) this.confirmations = new Confirmations(dialogue, (text) => sink.warn(text));
  }

  get awaitsAnswer(): boolean {
    return this.dialogue.waitingCount > 0 || (this.confirmations?.awaitsAnswer ?? false);
  }

  refuses({ flags }: Frame): string | undefined {
    // In both cases the adapter may make another frame of the line.
    if (flags & Flag.Fd && !this.settings.dataBitrate) return 'CAN FD needs a dataBitrate on the link';
    return flags & Flag.Extended && this.adapter.family.hasShortT
      ? 'how a CANdapter sends extended frames is not known'
      : undefined;
  }

  send(frame: Frame): Promise<void> | Busy {
    const { dialogue } = this;
    if (dialogue.waitingCount >= this.maxInFlight)
      return { reason: 'the adapter does not answer', until: dialogue.nextAnswer! };
    const earlyMs = this.readyAt - performance.now();
    if (earlyMs > 0) return { reason: 'the bus is too slow for so many frames', until: waitRoughly(earlyMs) };
    return this.confirmations?.busy(this.attemptMs(frame)) ?? this.transmit(frame);
  }

  /** Hears each answer before the dialogue does. True if the answer is dealt with. */
  hear(answer: Answer): boolean {
    if (this.confirmations) return this.confirmations.hear(answer);
    if (this.overdueAnswers === 0 || typeof answer === 'object') return false;
    this.overdueAnswers--;
    if (this.doubtfulAnswers < this.dialogue.waitingCount) this.doubtfulAnswers++;
    if (answer === 'refused')
      this.sink.trouble('unsent', 1, 'The adapter has given up on a frame that is recorded as sent.');
    return true;
  }

  private busMs(isExtended: boolean, length: number): number {
    return (1000 * frameBits(isExtended, length)) / this.settings.bitrate;
  }

  /** One attempt at sending a frame: it may first have to wait for the longest frame of another node. */
  private attemptMs({ data }: Frame): number {
    const longest = this.settings.dataBitrate ? MAX_FD_LENGTH : MAX_CLASSIC_LENGTH;
    return FIRMWARE_MS + this.busMs(true, longest) + this.busMs(true, data.length);
  }

  private async transmit(frame: Frame): Promise<void> {
    const { dialogue, sink, adapter, settings, confirmations } = this;
    const line = frameLine(frame, adapter.family.needsRemoteFiller);
    const record = (time: number, flags = 0): void =>
      sink.frame(time, 0, frame.id, frame.flags | Flag.Sent | flags, frame.data);
    const frameMs = Math.max(
      this.busMs((frame.flags & Flag.Extended) !== 0, frame.data.length),
      adapter.acknowledges || adapter.family.hasUart === false ? 0 : (10_000 * (line.length + 1)) / settings.baud,
    );
    this.freeAt = Math.max(this.freeAt, performance.now()) + frameMs;
    const readyAt = (this.readyAt = this.freeAt - Math.min(MAX_MS_AHEAD, MAX_FRAMES_AHEAD * frameMs));
    // Answers to several frames in flight come in bunches, and say nothing of when each frame left.
    const writtenAt = this.maxInFlight > 1 ? sink.now() : undefined;

    if (confirmations) await confirmations.send(line, this.attemptMs(frame), () => record(sink.now(), Flag.Confirmed));
    else if (settings.isOverNetwork) await this.askOverNetwork(line, () => record(writtenAt ?? sink.now()));
    else if (adapter.acknowledges) await this.ask(line, () => record(writtenAt ?? sink.now()));
    else {
      dialogue.write(line);
      record(sink.now());
    }
    // Closing the channel at once would drop the frames that wait in the adapter.
    const earlyMs = readyAt - performance.now();
    if (earlyMs > 0) await waitRoughly(earlyMs);
  }

  /** An adapter that answers no frames is asked for its version after each. A frame without an answer is not recorded. */
  private async askOverNetwork(line: string, record: () => void): Promise<void> {
    const { dialogue, adapter } = this;
    const onAnswer = (answer: Answer): void => {
      if (answer !== 'refused' && answer !== 'silence') record();
    };
    if (!adapter.acknowledges) dialogue.write(line);
    const answer = await (adapter.acknowledges
      ? dialogue.ask(line, { timeoutMs: NETWORK_TIMEOUT_MS, onAnswer })
      : askVersion(dialogue, NETWORK_TIMEOUT_MS, onAnswer));
    if (answer === 'refused') throw new UserError(REFUSED);
    if (answer === 'silence') throw new UserError('the adapter does not answer');
  }

  /** `record` is called as the answer is read, so that the frame stands before the car's reply in the same read. */
  private async ask(line: string, record: () => void): Promise<void> {
    const onAnswer = (answer: Answer): void => {
      if (answer !== 'silence') this.doubtfulAnswers = Math.min(this.doubtfulAnswers, this.dialogue.waitingCount);
      else if (this.doubtfulAnswers > 0) this.doubtfulAnswers--;
      else this.overdueAnswers++;
      if (answer !== 'refused') record();
    };
    const answer = await this.dialogue.ask(line, { timeoutMs: ANSWER_TIMEOUT_MS, onAnswer });
    if (answer === 'refused') throw new UserError(REFUSED);
    if (answer === 'silence')
      this.sink.warn(
        `The adapter on ${this.settings.path} does not answer frames in time. They are recorded as sent, but may not have gone out.`,
      );
  }
}
