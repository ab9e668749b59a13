import type { ActivityStatus, BroadcastStatus } from '../../shared/api/status';
import type { Frame } from '../../shared/can/frame';
import { formatFrame } from '../../shared/can/frame-text';
import type { Message } from '../../shared/catalog/model';
import { keysClash, type Claim } from '../../shared/codec/outgoing';
import { UserError } from '../../shared/errors';
import type { Link } from '../links/link';
import { Claims, type Planned } from './claims';
import { atDeadline } from './deadline';
import type { Overlap } from './overlap';
import { SendQueue, type Destination, type QueueObserver } from './send-queue';

export interface GateObserver extends QueueObserver {
  happened(linkId: number, kind: 'armed' | 'disarmed', text: string): void;
}

/** What goes on sending by itself. */
interface Task {
  readonly title: string;
  /** What its frames were made from. It must not outlast a change to one of them. */
  readonly messages?: readonly Message[];
  /** While it lasts, nothing else may repeat what would undo these. */
  readonly reserved?: Claims;
}

export interface Repetition extends Task, Claim {
  /** It replaces those on its bus whose keys clash with this. */
  readonly key: string;
  /** What the frame was made from, for the window to show. */
  readonly values?: BroadcastStatus['values'];
  readonly periodMs: number;
  readonly count?: number;
  /** If it replaces one, it waits for that one's next deadline. */
  readonly keepsPhase?: boolean;
  /** It has ended, by its count or by being stopped. */
  onEnd?(): void;
  /** The link has taken a frame. */
  onSent?(): void;
  /** The link did not take a frame. It goes on unless it is stopped. */
  onFailure?(text: string): void;
}

/** A sequence, a replay or the like. Once it is stopped it can send nothing, even on a link that is armed. */
export interface Activity {
  readonly signal: AbortSignal;
  /** For the window. */
  progress: string;
  /** What it sends, once that is known, so that other senders are warned. */
  claims?: Claims;
  send(to: Destination, frame: Frame): Promise<void>;
  repeat(to: Destination, frame: Frame, repetition: Repetition): void;
  /** Those that it started: all, or those that clash with a key. */
  stopRepeating(key?: string): void;
  end(): void;
}

interface Running extends Task {
  readonly id: number;
  readonly linkId: number;
  sentCount: number;
}

interface Periodic extends Running, Repetition {
  readonly to: Destination;
  readonly frame: Frame;
  readonly owner?: Running;
  deadline: number;
  waiting: boolean;
  timer?: NodeJS.Timeout;
}

const MAX_REPETITIONS = 1024;

/** For the start of a sentence. */
function nameOf({ buses }: Link): string {
  return buses.length === 1 ? buses[0]! : `The link of ${buses.join(' and ')}`;
}

/** Every frame that Pitwall sends passes through here. It alone knows what is armed, and it holds the only queues. */
export class TransmitGate {
  /** `owner` is whoever armed the link: its going away disarms. */
  private readonly armed = new Map<number, { readonly owner: unknown; readonly link: Link }>();
  private readonly queues = new WeakMap<Link, SendQueue>();
  private readonly periodics = new Map<number, Periodic>();
  private readonly begun = new Map<number, Running & { readonly activity: Activity; readonly abort: () => void }>();
  private nextId = 0;

  constructor(private readonly observer: GateObserver) {}

  isArmed(linkId: number): boolean {
    return this.armed.has(linkId);
  }

  get repetitions(): BroadcastStatus[] {
    return [...this.periodics.values()].map(
      ({ id, linkId, key, title, frame, values = [], periodMs, count = null, sentCount }) => {
        return { id, link: linkId, key, title, frame: formatFrame(frame), values, periodMs, count, sentCount };
      },
    );
  }

  get activities(): ActivityStatus[] {
    return [...this.begun.values()].map(({ id, linkId, title, sentCount, activity }) => ({
      id,
      link: linkId,
      title,
      sentCount,
      progress: activity.progress,
    }));
  }

  get tasks(): readonly Readonly<Running>[] {
    return [...this.begun.values(), ...this.periodics.values()];
  }

  /** Sends nothing by itself. */
  arm(linkId: number, link: Link, owner: unknown): void {
    if (!link.canSend) throw new UserError(`${nameOf(link)} only listens, so nothing can be sent on it.`);
    if (this.armed.has(linkId)) return;
    this.armed.set(linkId, { owner, link });
    if (!this.queues.has(link)) this.queues.set(link, new SendQueue(link, this.observer));
    this.observer.happened(linkId, 'armed', 'Armed.');
  }

  disarm(linkId: number, reason: string): void {
    if (!this.armed.has(linkId)) return;
    const queue = this.queueOf(linkId);
    this.armed.delete(linkId);
    for (const task of this.tasks) if (task.linkId === linkId) this.stop(task.id);
    queue?.drop();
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
    for (const { id } of this.tasks) this.stop(id);
    for (const linkId of this.armed.keys()) this.queueOf(linkId)?.drop();
  }

  stop(id: number): void {
    const [periodic, begun] = [this.periodics.get(id), this.begun.get(id)];
    this.periodics.delete(id);
    this.begun.delete(id);
    clearTimeout(periodic?.timer);
    begun?.abort();
    begun?.activity.stopRepeating();
    const task = periodic ?? begun;
    if (task) this.queueOf(task.linkId)?.drop(task);
    periodic?.onEnd?.();
  }

  /** Throws unless the frame, or without one some frame, may be sent now. */
  check({ linkId, link }: Destination, frame?: Frame): void {
    const name = link.buses.join(', ');
    if (this.armed.get(linkId)?.link !== link)
      throw new UserError(`${nameOf(link)} is disarmed, so nothing was sent. Arm it first.`);
    const reason = frame && link.refuses(frame);
    if (reason) throw new UserError(`${formatFrame(frame)} cannot be sent on ${name}: ${reason}.`);
  }

  /** Throws if repeating this would undo what an activity other than `owner` sends. */
  checkUnreserved(to: Destination, { title, key, settings }: Claim & { title: string }, owner?: object): void {
    const holder = [...this.begun.values()].find(
      (other) => other !== owner && other.reserved?.undoneBy({ to, key, settings }),
    );
    if (holder) throw new UserError(`Repeating ${title} would undo the steps of ${holder.title}. Stop that first.`);
  }

  /** Our own senders that stand against these frames. Those of `asker` are left out. */
  overlapsOf(planned: readonly Planned[], asker?: Activity): Overlap[] {
    const claims = new Claims(planned);
    const others = [...this.begun.values()].filter(({ activity }) => activity !== asker);
    const repeats = [...this.periodics.values()].flatMap((repeat) => {
      const isOthers = !repeat.owner || others.some((other) => other === repeat.owner);
      const undone = isOthers && claims.undoneBy(repeat);
      return undone ? [{ planned: undone, sender: repeat.owner?.title, repeat }] : [];
    });
    const activities = others.flatMap(({ title, activity }) => {
      const undone = planned.find((what) => activity.claims?.undoneBy(what));
      return undone ? [{ planned: undone, sender: title }] : [];
    });
    return [...repeats, ...activities];
  }

  /** Resolves when the link has taken the frame. */
  send(to: Destination, frame: Frame): Promise<void> {
    return this.sendFor(undefined, to, frame);
  }

  /** Sends at once, and from then on at fixed deadlines. */
  repeat(to: Destination, frame: Frame, repetition: Repetition): void {
    this.repeatFor(undefined, to, frame, repetition);
  }

  begin(on: Destination, task: Task): Activity {
    this.check(on);
    const controller = new AbortController();
    const guarded = (to: Destination): Destination => {
      if (controller.signal.aborted || to.linkId !== on.linkId) throw new UserError(`${task.title} was stopped.`);
      return to;
    };
    const activity: Activity = {
      signal: controller.signal,
      progress: '',
      send: async (to, frame) => this.sendFor(running, guarded(to), frame),
      repeat: (to, frame, repetition) => this.repeatFor(running, guarded(to), frame, repetition),
      stopRepeating: (key) => {
        for (const other of this.periodics.values())
          if (other.owner === running && keysClash(key ?? other.key, other.key)) this.stop(other.id);
      },
      end: () => this.stop(running.id),
    };
    const running = {
      ...task,
      id: this.nextId++,
      linkId: on.linkId,
      sentCount: 0,
      activity,
      abort: () => controller.abort(),
    };
    this.begun.set(running.id, running);
    return activity;
  }

  private queueOf(linkId: number): SendQueue | undefined {
    const link = this.armed.get(linkId)?.link;
    return link && this.queues.get(link);
  }

  private async sendFor(owner: Running | undefined, to: Destination, frame: Frame): Promise<void> {
    this.check(to, frame);
    const failure = await new Promise<string | undefined>((settle) =>
      this.queues.get(to.link)!.add({ to, frame, owner, settle }),
    );
    if (failure) throw new UserError(failure);
    if (owner) owner.sentCount++;
  }

  private repeatFor(owner: Running | undefined, to: Destination, frame: Frame, repetition: Repetition): void {
    this.check(to, frame);
    this.checkUnreserved(to, repetition, owner);
    const replaced = [...this.periodics.values()].filter(
      (other) => keysClash(other.key, repetition.key) && other.linkId === to.linkId && other.to.bus === to.bus,
    );
    for (const { id } of replaced) this.stop(id);
    const [earlier] = replaced;
    if (this.periodics.size >= MAX_REPETITIONS)
      throw new UserError(`${MAX_REPETITIONS} frames are being repeated, which is the most. Stop some first.`);
    const periodic: Periodic = {
      ...repetition,
      id: this.nextId++,
      linkId: to.linkId,
      to,
      frame,
      owner,
      sentCount: 0,
      waiting: false,
      deadline: performance.now(),
    };
    this.periodics.set(periodic.id, periodic);
    if (earlier && repetition.keepsPhase)
      this.schedule(Object.assign(periodic, { sentCount: earlier.sentCount }), earlier.deadline);
    else this.tick(periodic);
  }

  private schedule(periodic: Periodic, deadline: number): void {
    periodic.deadline = deadline;
    periodic.timer = atDeadline(deadline, () => this.tick(periodic));
  }

  private tick(periodic: Periodic): void {
    const { to, frame, periodMs, deadline } = periodic;
    const queue = this.queues.get(to.link)!;
    // Deadlines that were missed are not made up for: a burst is nothing that anybody asked for.
    const missed = Math.max(0, Math.floor((performance.now() - deadline) / periodMs));
    this.schedule(periodic, deadline + periodMs * (missed + 1));
    if (missed > 0 && !periodic.count)
      queue.countUnsent(to, frame, 'the computer was too busy to keep its period', missed);
    if (periodic.waiting) return void queue.countUnsent(to, frame, 'the link is too slow for this period');
    periodic.waiting = true;
    const settle = (failure?: string): void => {
      periodic.waiting = false;
      if (failure && this.periodics.has(periodic.id)) periodic.onFailure?.(failure);
      if (!failure && periodic.owner) periodic.owner.sentCount++;
      if (!failure) periodic.onSent?.();
      if (!failure && ++periodic.sentCount === periodic.count) this.stop(periodic.id);
    };
    queue.add({ to, frame, owner: periodic, settle });
  }
}
