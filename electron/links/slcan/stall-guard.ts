/** How long a frame may be on its way over a network, and how much longer once sending has been stopped. */
const MAX_UNANSWERED_MS = 500;
const MAX_AFTER_STOP_MS = 30;
/** Timers run before reads. If this thread was busy, the answer may be waiting to be read. */
const LAST_LOOK_MS = 2;

interface Watched {
  hasSucceeded: boolean;
  readonly timers: NodeJS.Timeout[];
}

/**
 * Gives each frame on a network a deadline. The system keeps a frame that the network does not take, and does not tell
 * of that. Only the adapter's answer shows that the frame has left this computer.
 */
export class StallGuard {
  private readonly unanswered = new Set<Watched>();

  /** `onStall` must drop the bytes that wait. `when` completes "did not answer …". */
  constructor(private readonly onStall: (when: string) => void) {}

  watch(outcome: Promise<void>): void {
    const frame: Watched = { hasSucceeded: false, timers: [] };
    const settle = (hasSucceeded: boolean): void => {
      frame.hasSucceeded = hasSucceeded;
      frame.timers.forEach(clearTimeout);
      this.unanswered.delete(frame);
    };
    this.unanswered.add(frame);
    this.addDeadline(frame, MAX_UNANSWERED_MS, `a frame within ${MAX_UNANSWERED_MS} ms`);
    outcome.then(
      () => settle(true),
      () => settle(false),
    );
  }

  /** Sending has been stopped. */
  shortenDeadlines(): void {
    for (const frame of this.unanswered) this.addDeadline(frame, MAX_AFTER_STOP_MS, 'when sending was stopped');
  }

  private addDeadline(frame: Watched, ms: number, when: string): void {
    const look = (): void => void (frame.hasSucceeded || this.onStall(when));
    frame.timers.push(setTimeout(() => setTimeout(() => setImmediate(look), LAST_LOOK_MS), ms));
  }
}
