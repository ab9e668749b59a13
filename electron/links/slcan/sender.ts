import { setTimeout as delay } from 'node:timers/promises';
import { Flag, type Frame } from '../../../shared/can/frame';
import { frameBits } from '../../../shared/catalog/bus-load';
import { UserError } from '../../../shared/errors';
import type { Busy, FrameSink } from '../link';
import type { Answer, Dialogue } from './dialogue';
import type { Adapter, SlcanSettings } from './handshake';
import { frameLine } from './protocol';

const ANSWER_TIMEOUT_MS = 250;
/** What may wait in the adapter. Its queue is short, may overflow silently, and is beyond Stop all. */
const [MOST_FRAMES_AHEAD, MOST_MS_AHEAD] = [3, 1];

/** Sends one frame at a time, no faster than the adapter answers, and than the bus and the serial line carry them. */
export class Sender {
  private freeAt = 0;
  /** `owed` after a frame that got no answer in time, and `paid` while the next waits behind that answer. */
  private lateAnswer?: 'owed' | 'paid';

  constructor(
    private readonly dialogue: Dialogue,
    private readonly adapter: Adapter,
    private readonly settings: SlcanSettings,
    private readonly sink: FrameSink,
  ) {}

  refuses({ flags }: Frame): string | undefined {
    // In both cases the adapter may make another frame of the line.
    if (flags & Flag.Fd && !this.settings.dataBitrate) return 'CAN FD needs a dataBitrate on the link';
    return flags & Flag.Extended && this.adapter.family.hasShortT
      ? 'how a CANdapter sends extended frames is not known'
      : undefined;
  }

  send(frame: Frame): Promise<void> | Busy {
    const { pending } = this.dialogue;
    return pending ? { reason: 'the adapter does not answer', until: pending } : this.transmit(frame);
  }

  /** True if the answer belongs to a frame that was given up on. */
  takesLate(answer: Answer): boolean {
    if (this.lateAnswer !== 'owed' || typeof answer === 'object') return false;
    this.lateAnswer = this.dialogue.pending && 'paid';
    if (answer === 'refused')
      this.sink.trouble('unsent', 1, 'The adapter has given up on a frame that is recorded as sent.');
    return true;
  }

  private async transmit(frame: Frame): Promise<void> {
    const { dialogue, sink, adapter, settings } = this;
    const line = frameLine(frame, adapter.family.needsRemoteFiller);
    const record = (flags = 0): void =>
      sink.frame(sink.now(), 0, frame.id, frame.flags | Flag.Sent | flags, frame.data);
    const busMs = (1000 * frameBits((frame.flags & Flag.Extended) !== 0, frame.data.length)) / settings.bitrate;
    const frameMs = Math.max(
      busMs,
      adapter.acknowledges || adapter.family.hasUart === false ? 0 : (10_000 * (line.length + 1)) / settings.baud,
    );
    this.freeAt = Math.max(this.freeAt, performance.now()) + frameMs;

    if (adapter.acknowledges) {
      // Recorded as the answer is read, so that it stands before the car's reply in the same read.
      const onAnswer = (answer: Answer): void => {
        // If the late answer never came, this frame's own was taken for it.
        this.lateAnswer = answer === 'silence' && this.lateAnswer !== 'paid' ? 'owed' : undefined;
        if (answer !== 'refused') record(answer === 'ok' && adapter.family.confirms ? Flag.Confirmed : 0);
      };
      const answer = await dialogue.ask(line, { timeoutMs: ANSWER_TIMEOUT_MS, onAnswer });
      if (answer === 'refused')
        throw new UserError('the adapter refused it. Is another node on the bus to acknowledge?');
      if (answer === 'silence')
        sink.warn(
          `The adapter on ${settings.path} does not answer frames in time. They are recorded as sent, but may not have gone out.`,
        );
    } else {
      dialogue.write(line);
      record();
    }
    const wait = this.freeAt - performance.now() - Math.min(MOST_MS_AHEAD, MOST_FRAMES_AHEAD * frameMs);
    if (wait > 0) await delay(Math.ceil(wait));
  }
}
