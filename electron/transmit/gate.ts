import type { ActivityStatus, BroadcastStatus } from '../../shared/api/status';
import type { Frame } from '../../shared/can/frame';
import { formatFrame } from '../../shared/can/frame-text';
import type { Message } from '../../shared/catalog/model';
import { keysClash } from '../../shared/codec/outgoing';
import { UserError } from '../../shared/errors';
import type { Link } from '../links/link';
import { prepareTimers } from '../threads/timer-tick';
import { Conflicts, Plan, replaces, type SendMode } from './conflicts';
import { Repeat, type RepeatOptions } from './repeat';
import { SendQueue, type Destination, type Outcome, type Planned, type QueueObserver } from './send-queue';

export interface GateObserver extends QueueObserver {
  happened(linkId: number, kind: 'armed' | 'disarmed', text: string): void;
  isSentByOtherNode(planned: Planned): boolean;
  warn(text: string): void;
}

/** What goes on sending by itself. */
interface Task {
  readonly id: number;
  readonly linkId: number;
  readonly title: string;
  /** What its frames were made from. It must not outlast a change to one of them. */
  readonly messages: readonly Message[];
}

/** A sequence, a replay or the like. Once it is stopped it can send nothing, even on a link that is armed. */
export interface Activity {
  readonly signal: AbortSignal;
  /** For the window. */
  progress: string;
  /** As the gate's `review`. The activity's own frames are no conflict. */
  review(frames: readonly Planned[], mode: SendMode): string | undefined;
  /** Tells all that the activity will send, so that later senders are warned or refused. */
  announce(frames: readonly Planned[], mode: SendMode): void;
  send(planned: Planned): Promise<void>;
  repeat(planned: Planned, options: RepeatOptions): void;
  /** Those that it started: all, or those that clash with a key. */
  stopRepeating(key?: string): void;
  end(): void;
}

interface RunningActivity extends Task {
  readonly activity: Activity;
  readonly controller: AbortController;
  plan?: Plan;
  sentCount: number;
}

const MAX_REPEATS = 1024;

/** For the start of a sentence. */
function nameOf({ buses }: Link): string {
  return buses.length === 1 ? buses[0]! : `The link of ${buses.join(' and ')}`;
}

/** Every frame that Pitwall sends passes through here. It alone knows what is armed, and it holds the only queues. */
export class TransmitGate {
  /** `owner` is whoever armed the link: its going away disarms. */
  lastDisarmReason = '';
  private readonly armed = new Map<number, { readonly owner: unknown; readonly link: Link }>();
  private readonly queues = new WeakMap<Link, SendQueue>();
  private readonly repeats = new Map<number, Repeat>();
  private readonly running = new Map<number, RunningActivity>();
  private readonly conflicts = new Conflicts({
    senders: () => this.running.values(),
    repeats: () => this.repeats.values(),
    isSentByOtherNode: (planned) => this.observer.isSentByOtherNode(planned),
  });
  private nextId = 0;

  constructor(private readonly observer: GateObserver) {}

  isArmed(linkId: number): boolean {
    return this.armed.has(linkId);
  }

  get repetitions(): BroadcastStatus[] {
    return [...this.repeats.values()].map(({ status }) => status);
  }

  get activities(): ActivityStatus[] {
    return [...this.running.values()].map(({ id, linkId, title, sentCount, activity }) => ({
      id,
      link: linkId,
      title,
      sentCount,
      progress: activity.progress,
    }));
  }

  get tasks(): readonly Task[] {
    return [...this.running.values(), ...this.repeats.values()];
  }

  /** Sends nothing by itself. */
  arm(linkId: number, link: Link, owner: unknown): void {
    if (!link.canSend)
      throw new UserError(link.whyNoSending ?? `${nameOf(link)} only listens, so nothing can be sent on it.`);
    if (this.armed.has(linkId)) return;
    prepareTimers();
    this.armed.set(linkId, { owner, link });
    const queue = this.queues.get(link) ?? this.createQueue(link);
    queue.restartCounters();
    this.conflicts.forgetWarnings(linkId);
    this.observer.happened(linkId, 'armed', 'Armed.');
  }

  disarm(linkId: number, reason: string): void {
    if (!this.armed.has(linkId)) return;
    this.lastDisarmReason = reason;
    const queue = this.queueOf(linkId);
    this.armed.get(linkId)!.link.dropUnsent?.();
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
    for (const [linkId, { link }] of this.armed) {
      this.queueOf(linkId)?.drop();
      link.dropUnsent?.();
    }
  }

  stop(id: number): void {
    this.repeats.get(id)?.stop();
    const running = this.running.get(id);
    if (!running) return;
    this.running.delete(id);
    running.controller.abort();
    running.activity.stopRepeating();
    this.queueOf(running.linkId)?.drop(running);
  }

  /** Throws unless the frame, or without one some frame, may be sent now. */
  check({ linkId, link }: Destination, frame?: Frame): void {
    if (this.armed.get(linkId)?.link !== link)
      throw new UserError(`${nameOf(link)} is disarmed, so nothing was sent. Arm it first.`);
    const reason = frame && link.refuses(frame);
    if (reason) throw new UserError(`${formatFrame(frame)} cannot be sent on ${link.buses.join(', ')}: ${reason}.`);
  }

  /** Throws unless all the frames may be sent. Returns a warning if another sender or node sends the same. */
  review(frames: readonly Planned[], mode: SendMode): string | undefined {
    return this.reviewFor(undefined, frames, mode);
  }

  /** Whether a repeat of this frame would replace a running one. */
  isRepeating(planned: Planned): boolean {
    return this.replacedBy(planned).length > 0;
  }

  /** Resolves when the link has taken the frame. */
  send(planned: Planned): Promise<void> {
    return this.sendFor(undefined, planned);
  }

  /** Sends at once, and from then on at fixed deadlines. It replaces the repeats of its ID and page. */
  repeat(planned: Planned, options: RepeatOptions): void {
    this.repeatFor(undefined, planned, options);
  }

  begin(on: Destination, { title, messages = [] }: { title: string; messages?: readonly Message[] }): Activity {
    this.check(on);
    const controller = new AbortController();
    const guarded = (planned: Planned): Planned => {
      if (controller.signal.aborted || planned.to.linkId !== on.linkId) throw new UserError(`${title} was stopped.`);
      return planned;
    };
    const activity: Activity = {
      signal: controller.signal,
      progress: '',
      review: (frames, mode) => this.reviewFor(running, frames, mode),
      announce: (frames, mode) => void (running.plan = new Plan(frames, mode)),
      send: async (planned) => this.sendFor(running, guarded(planned)),
      repeat: (planned, options) => this.repeatFor(running, guarded(planned), options),
      stopRepeating: (key) => {
        for (const repeat of this.repeats.values())
          if (repeat.sender === running && (key === undefined || keysClash(key, repeat.planned.key))) repeat.stop();
      },
      end: () => this.stop(running.id),
    };
    const id = this.nextId++;
    const running: RunningActivity = { id, linkId: on.linkId, title, messages, sentCount: 0, activity, controller };
    this.running.set(id, running);
    return activity;
  }

  private createQueue(link: Link): SendQueue {
    const { observer, conflicts } = this;
    const queue = new SendQueue(link, {
      unsent: (linkId, count, text) => observer.unsent(linkId, count, text),
      beforeSending(planned) {
        observer.beforeSending(planned);
        const warning = conflicts.lateWarning(planned);
        if (warning) observer.warn(warning);
      },
    });
    this.queues.set(link, queue);
    return queue;
  }

  private queueOf(linkId: number): SendQueue | undefined {
    const link = this.armed.get(linkId)?.link;
    return link && this.queues.get(link);
  }

  private replacedBy(planned: Planned): Repeat[] {
    return [...this.repeats.values()].filter((repeat) => replaces(planned, repeat.planned));
  }

  private reviewFor(
    owner: RunningActivity | undefined,
    frames: readonly Planned[],
    mode: SendMode,
  ): string | undefined {
    for (const { to, frame } of frames) this.check(to, frame);
    return this.conflicts.review(new Plan(frames, mode), owner);
  }

  private async sendFor(owner: RunningActivity | undefined, planned: Planned): Promise<void> {
    this.check(planned.to, planned.frame);
    const outcome = await new Promise<Outcome>((settle) =>
      this.queues.get(planned.to.link)!.add({ planned, owner, settle }),
    );
    if ('failure' in outcome) throw new UserError(outcome.failure);
    if (owner) owner.sentCount++;
  }

  private repeatFor(owner: RunningActivity | undefined, planned: Planned, options: RepeatOptions): void {
    this.check(planned.to, planned.frame);
    this.conflicts.requireAllowed(new Plan([planned], 'repeat'), owner);
    const replaced = this.replacedBy(planned);
    for (const repeat of replaced) repeat.stop();
    if (this.repeats.size >= MAX_REPEATS)
      throw new UserError(`${MAX_REPEATS} frames are being repeated, which is the most. Stop some first.`);

    const id = this.nextId++;
    const onSent = (): void => {
      if (owner) owner.sentCount++;
      options.onSent?.();
    };
    const onEnd = (): void => {
      this.repeats.delete(id);
      options.onEnd?.();
    };
    const repeat = new Repeat(id, planned, { ...options, onSent, onEnd }, this.queues.get(planned.to.link)!, owner);
    this.repeats.set(id, repeat);
    repeat.start(replaced[0]);
  }
}
