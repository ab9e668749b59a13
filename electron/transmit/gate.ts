import type { BroadcastStatus } from '../../shared/api/status';
import type { Frame } from '../../shared/can/frame';
import { formatFrame } from '../../shared/can/frame-text';
import { messageOf, UserError } from '../../shared/errors';
import type { Link } from '../links/link';

/** A bus of an open link. */
export interface Destination {
  readonly linkId: number;
  readonly link: Link;
  readonly bus: number;
}

export interface GateObserver {
  /** Called before every frame goes out: the last chance to notice a sleep, and disarm. */
  beforeSending(): void;
  happened(linkId: number, kind: 'armed' | 'disarmed' | 'unsent', text: string): void;
}

export interface Repetition {
  readonly title: string;
  /** What the frame was made from, for the window to show. */
  readonly values?: BroadcastStatus['values'];
  readonly periodMs: number;
  readonly count?: number;
  /** It has ended, by its count or by being stopped. */
  onEnd?(): void;
  /** The link did not take a frame. It goes on unless it is stopped. */
  onFailure?(text: string): void;
}

interface Queued {
  readonly to: Destination;
  readonly frame: Frame;
  readonly periodic?: Periodic;
  settle(failure?: string): void;
}

interface Periodic extends Repetition {
  readonly id: number;
  readonly to: Destination;
  frame: Frame;
  sentCount: number;
  waiting: boolean;
  timer?: NodeJS.Timeout;
}

interface ArmedLink {
  /** Whoever armed it: its going away disarms. */
  readonly owner: unknown;
  queue: Queued[];
}

const MAX_QUEUED_FRAMES = 1024;

/** Every frame that Pitwall sends passes through here. It alone knows what is armed, and it holds the only queues. */
export class TransmitGate {
  private readonly armed = new Map<number, ArmedLink>();
  private readonly busy = new Set<Link>();
  private readonly periodics = new Map<number, Periodic>();
  private nextId = 0;

  constructor(private readonly observer: GateObserver) {}

  isArmed(linkId: number): boolean {
    return this.armed.has(linkId);
  }

  get repetitions(): BroadcastStatus[] {
    return [...this.periodics.values()].map(({ id, to, title, frame, values = [], periodMs, sentCount }) => {
      return { id, link: to.linkId, title, frame: formatFrame(frame), values, periodMs, sentCount };
    });
  }

  /** Sends nothing by itself. */
  arm(linkId: number, link: Link, owner: unknown): void {
    if (!link.canSend)
      throw new UserError(`${link.buses.join(', ')} only listens. Connect without listen-only to send.`);
    if (this.armed.has(linkId)) return;
    this.armed.set(linkId, { owner, queue: [] });
    this.observer.happened(linkId, 'armed', 'Armed.');
  }

  disarm(linkId: number, reason: string): void {
    const armed = this.armed.get(linkId);
    if (!armed) return;
    this.armed.delete(linkId);
    for (const { id, to } of this.periodics.values()) if (to.linkId === linkId) this.stop(id);
    this.dropQueued(armed, () => true);
    this.observer.happened(linkId, 'disarmed', `Disarmed: ${reason}.`);
  }

  /** Disarms every link, or those that `owner` armed. Returns whether there were any. */
  disarmAll(reason: string, owner?: unknown): boolean {
    const links = [...this.armed].filter(([, armed]) => owner === undefined || armed.owner === owner);
    for (const [linkId] of links) this.disarm(linkId, reason);
    return links.length > 0;
  }

  /** Links stay armed. */
  stopAll(): void {
    for (const id of this.periodics.keys()) this.stop(id);
    for (const armed of this.armed.values()) this.dropQueued(armed, () => true);
  }

  stop(id: number): void {
    const periodic = this.periodics.get(id);
    if (!periodic) return;
    this.periodics.delete(id);
    clearTimeout(periodic.timer);
    const armed = this.armed.get(periodic.to.linkId);
    if (armed) this.dropQueued(armed, (queued) => queued.periodic === periodic);
    periodic.onEnd?.();
  }

  /** Throws unless the frame may be sent now. */
  check({ linkId, link }: Destination, frame: Frame): void {
    const name = link.buses.join(', ');
    if (!this.armed.has(linkId)) throw new UserError(`${name} is disarmed, so nothing was sent. Arm it first.`);
    const reason = link.refuses(frame);
    if (reason) throw new UserError(`${formatFrame(frame)} cannot be sent on ${name}: ${reason}.`);
  }

  /** Resolves when the link has taken the frame. */
  async send(to: Destination, frame: Frame): Promise<void> {
    this.check(to, frame);
    const failure = await new Promise<string | undefined>((settle) => this.enqueue({ to, frame, settle }));
    if (failure) throw new UserError(failure);
  }

  /** Sends now and then on fixed deadlines. One of the same title on that bus is replaced. */
  repeat(to: Destination, frame: Frame, repetition: Repetition): void {
    this.check(to, frame);
    for (const { id, title, to: other } of this.periodics.values()) {
      if (title === repetition.title && other.linkId === to.linkId && other.bus === to.bus) this.stop(id);
    }
    const periodic: Periodic = { ...repetition, id: this.nextId++, to, frame, sentCount: 0, waiting: false };
    this.periodics.set(periodic.id, periodic);
    this.tick(periodic, performance.now());
  }

  private tick(periodic: Periodic, deadline: number): void {
    const { to, frame, periodMs } = periodic;
    // Deadlines that were missed are not made up for: a burst is nothing that anybody asked for.
    const next = deadline + periodMs * Math.max(1, Math.ceil((performance.now() - deadline) / periodMs));
    periodic.timer = setTimeout(() => this.tick(periodic, next), next - performance.now());
    if (periodic.waiting) return void this.countUnsent(to, frame, 'the link is too slow for this period');
    periodic.waiting = true;
    const settle = (failure?: string): void => {
      periodic.waiting = false;
      if (failure && this.periodics.has(periodic.id)) periodic.onFailure?.(failure);
      if (!failure && ++periodic.sentCount === periodic.count) this.stop(periodic.id);
    };
    this.enqueue({ to, frame, periodic, settle });
  }

  private enqueue(queued: Queued): void {
    const queue = this.armed.get(queued.to.linkId)?.queue;
    if (!queue || queue.length >= MAX_QUEUED_FRAMES) return this.fail(queued, 'too many frames are waiting');
    queue.push(queued);
    void this.drain(queued.to);
  }

  private async drain({ linkId, link }: Destination): Promise<void> {
    if (this.busy.has(link)) return;
    this.busy.add(link);
    for (;;) {
      this.observer.beforeSending();
      const queued = this.armed.get(linkId)?.queue.shift();
      if (!queued) break;
      try {
        await link.send(queued.to.bus, queued.frame);
        queued.settle();
      } catch (error) {
        this.fail(queued, messageOf(error));
      }
    }
    this.busy.delete(link);
  }

  private dropQueued(armed: ArmedLink, isDropped: (queued: Queued) => boolean): void {
    const dropped = armed.queue.filter(isDropped);
    armed.queue = armed.queue.filter((queued) => !isDropped(queued));
    for (const queued of dropped) this.fail(queued, 'sending was stopped');
  }

  private fail(queued: Queued, cause: string): void {
    queued.settle(this.countUnsent(queued.to, queued.frame, cause));
  }

  private countUnsent({ linkId }: Destination, frame: Frame, cause: string): string {
    const text = `${formatFrame(frame)} was not sent: ${cause.replace(/[^.?]$/, '$&.')}`;
    this.observer.happened(linkId, 'unsent', text);
    return text;
  }
}
