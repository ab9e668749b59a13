import { declaredPeriod, longestSilence } from '../series/cadence';
import type { Alarm } from '../workspace/workspace';
import { arrive, type Arrivals } from './arrivals';
import type { WatchedMessage } from './program';

/** An alarm has latched or cleared for one series or message. */
export interface Transition {
  readonly alarm: Alarm;
  readonly subject: string;
  readonly time: number;
  readonly isLatched: boolean;
  /** What made it latch. */
  readonly cause: string;
}

export type OnTransition = (transition: Transition) => void;

interface Latch {
  readonly alarm: Alarm;
  readonly subject: string;
  isBad: boolean;
  isLatched: boolean;
  cause: string;
  /** Of its last transition, and of its next if nothing changes. */
  time: number;
  dueAt: number;
  /** For a message. */
  arrivals?: Arrivals;
  missingAt: number;
}

/** Of one alarm. Members of a family past this are not watched. */
const MOST_SUBJECTS = 16_384;

function isBadValue({ min = -Infinity, max = Infinity }: Pick<Alarm, 'min' | 'max'>, value: number): boolean {
  return !(value >= min && value < max);
}

/** PER's latch and unlatch rule. A value counts until the next, so a transition has its exact time, however late it is noticed. */
export class AlarmWatch {
  /** No transition is due before this. */
  wakeAt = Infinity;
  private hasBegun = false;
  private readonly latches = new Map<Alarm, Map<string, Latch>>();

  constructor(private readonly watchedMessages: readonly WatchedMessage[]) {}

  get latched(): Transition[] {
    return this.all.filter((latch) => latch.isLatched).map(transitionOf);
  }

  /** `spell` is called only for a value that may be the cause. */
  sample(alarm: Alarm, id: string, time: number, value: number, spell: () => string, tell: OnTransition): void {
    const isBad = isBadValue(alarm, value);
    const latch = this.latches.get(alarm)?.get(id) ?? (isBad ? this.add(alarm, id) : undefined);
    if (!latch) return;
    if (isBad && !latch.isLatched) latch.cause = `${id} ${Number.isNaN(value) ? 'has no value' : `is ${spell()}`}`;
    this.observe(latch, time, isBad, tell);
  }

  heard(watched: WatchedMessage, time: number, tell: OnTransition): void {
    const latch = this.latches.get(watched.alarm)!.get(watched.alarm.message!)!;
    latch.arrivals = arrive(latch.arrivals, time, periodOf(watched));
    this.expect(latch, latch.arrivals.missingAt);
    this.observe(latch, time, false, tell);
  }

  /** Makes the transitions that are due before `now`. The first call starts the wait for each message. */
  advance(now: number, tell: OnTransition): void {
    if (!this.hasBegun) {
      for (const watched of this.watchedMessages) {
        const name = watched.alarm.message!;
        const latch = Object.assign(this.add(watched.alarm, name)!, { cause: `${name} is missing` });
        this.expect(latch, now + longestSilence(0, periodOf(watched)));
      }
      this.hasBegun = true;
    }
    if (now <= this.wakeAt) return;
    const { all } = this;
    for (const latch of all) {
      const { missingAt } = latch;
      if (latch.dueAt < Math.min(now, missingAt)) flip(latch, tell);
      if (missingAt >= now) continue;
      latch.missingAt = Infinity;
      this.observe(latch, missingAt, true, tell);
      if (latch.dueAt < now) flip(latch, tell);
    }
    this.wakeAt = all.reduce((earliest, { dueAt, missingAt }) => Math.min(earliest, dueAt, missingAt), Infinity);
  }

  clone(): AlarmWatch {
    const copy = new AlarmWatch(this.watchedMessages);
    [copy.wakeAt, copy.hasBegun] = [this.wakeAt, this.hasBegun];
    for (const latch of this.all) Object.assign(copy.add(latch.alarm, latch.subject)!, latch);
    return copy;
  }

  private get all(): Latch[] {
    return [...this.latches.values()].flatMap((ofAlarm) => [...ofAlarm.values()]);
  }

  private add(alarm: Alarm, subject: string): Latch | undefined {
    const ofAlarm = this.latches.get(alarm) ?? new Map<string, Latch>();
    if (ofAlarm.size >= MOST_SUBJECTS) return undefined;
    const times = { time: NaN, dueAt: Infinity, missingAt: Infinity };
    const latch = { alarm, subject, isBad: false, isLatched: false, cause: '', ...times };
    this.latches.set(alarm, ofAlarm.set(subject, latch));
    return latch;
  }

  private expect(latch: Latch, missingAt: number): void {
    latch.missingAt = missingAt;
    this.wakeAt = Math.min(this.wakeAt, latch.missingAt);
  }

  private observe(latch: Latch, time: number, isBad: boolean, tell: OnTransition): void {
    if (isBad !== latch.isBad) {
      const waitMs = isBad ? latch.alarm.latchMs : latch.alarm.unlatchMs;
      latch.isBad = isBad;
      latch.dueAt = isBad === latch.isLatched ? Infinity : time + Math.round(1000 * waitMs);
      this.wakeAt = Math.min(this.wakeAt, latch.dueAt);
    }
    if (latch.dueAt <= time) flip(latch, tell);
  }
}

function periodOf({ messages }: WatchedMessage): number {
  return declaredPeriod(messages.at(-1)!);
}

function transitionOf({ alarm, subject, time, isLatched, cause }: Latch): Transition {
  return { alarm, subject, time, isLatched, cause };
}

function flip(latch: Latch, tell: OnTransition): void {
  latch.isLatched = !latch.isLatched;
  latch.time = latch.dueAt;
  latch.dueAt = Infinity;
  tell(transitionOf(latch));
}
