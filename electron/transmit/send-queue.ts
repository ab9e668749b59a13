import type { Frame } from '../../shared/can/frame';
import { formatFrame } from '../../shared/can/frame-text';
import { messageOf } from '../../shared/errors';
import type { Link } from '../links/link';

/** A bus of an open link. */
export interface Destination {
  readonly linkId: number;
  readonly link: Link;
  readonly bus: number;
}

export interface QueueObserver {
  /** Called before every frame goes out: the last chance to notice a sleep, and disarm. */
  beforeSending(to: Destination, frame: Frame): void;
  unsent(linkId: number, count: number, text: string): void;
}

interface Queued {
  readonly to: Destination;
  readonly frame: Frame;
  readonly owner?: object;
  settle(failure?: string): void;
}

const MAX_QUEUED_FRAMES = 1024;
/** A command that is older is no longer what anybody means. */
const LONGEST_RETRY_MS = 500;

/** The frames that wait for one link, which it is offered in order. Only the gate has one. */
export class SendQueue {
  private frames: Queued[] = [];
  private isDraining = false;

  constructor(
    private readonly link: Link,
    private readonly observer: QueueObserver,
  ) {}

  add(queued: Queued): void {
    if (this.frames.length >= MAX_QUEUED_FRAMES) return this.fail(queued, 'too many frames are waiting');
    this.frames.push(queued);
    if (!this.isDraining) void this.drain();
  }

  /** All, or those of one owner. */
  drop(owner?: object): void {
    const isDropped = (queued: Queued): boolean => !owner || queued.owner === owner;
    const dropped = this.frames.filter(isDropped);
    this.frames = this.frames.filter((queued) => !isDropped(queued));
    for (const queued of dropped) this.fail(queued, 'sending was stopped');
  }

  /** Returns what it has reported. */
  countUnsent({ linkId }: Destination, frame: Frame, cause: string, count = 1): string {
    const text = `${formatFrame(frame)} was not sent: ${cause.replace(/[^.?]$/, '$&.')}`;
    this.observer.unsent(linkId, count, text);
    return text;
  }

  private async drain(): Promise<void> {
    this.isDraining = true;
    let busySince: number | undefined;
    for (let queued; (queued = this.frames[0]);) {
      this.observer.beforeSending(queued.to, queued.frame);
      if (queued !== this.frames[0]) continue;
      const outcome = this.link.send(queued.to.bus, queued.frame);
      if ('until' in outcome && performance.now() - (busySince ??= performance.now()) < LONGEST_RETRY_MS) {
        // It stays in the queue meanwhile, where Stop all finds it.
        await outcome.until;
        continue;
      }
      if (this.frames[0] === queued) this.frames.shift();
      if ('until' in outcome) this.fail(queued, outcome.reason);
      else {
        busySince = undefined;
        await outcome.then(
          () => queued.settle(),
          (error: unknown) => this.fail(queued, messageOf(error)),
        );
      }
    }
    this.isDraining = false;
  }

  private fail(queued: Queued, cause: string): void {
    queued.settle(this.countUnsent(queued.to, queued.frame, cause));
  }
}
