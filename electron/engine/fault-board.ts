import { causeOf, FaultReader, type FollowedFault, type OnReport } from '../../shared/analysis/fault-reader';
import { NO_FAULTS, type FaultsStatus } from '../../shared/api/analysis';
import type { FrameBatch } from '../../shared/can/batch';
import type { SeriesDecoder } from '../../shared/series/series-decoder';
import { PRIORITIES, type FaultSignal } from '../../shared/workspace/workspace';

const MAX_NAMES = 12;

interface Latch {
  followed: FollowedFault;
  readonly time: number;
  value: number | string | null;
  /** After this, its node counts as silent. */
  until: number;
  hasCleared: boolean;
  isAcknowledged: boolean;
}

const rank = ({ followed }: Latch): number => PRIORITIES.indexOf(followed.fault.priority);

/** The faults of a running capture. One that has latched stays here until it is acknowledged, even if it clears. */
export class FaultBoard {
  private readonly latches = new Map<string, Latch>();
  private reader?: FaultReader;

  /** After an edit. What was acknowledged stays so, and what is no longer watched goes. */
  watch(decoder: SeriesDecoder, signals: readonly FaultSignal[]): void {
    this.reader = new FaultReader(decoder, signals);
    const names = new Set(this.reader.faults.map(({ name }) => name));
    for (const [key, { followed }] of this.latches) if (!names.has(followed.origin)) this.latches.delete(key);
  }

  take(batch: FrameBatch): void {
    this.reader?.feed(batch, 0, this.note);
  }

  acknowledge(): void {
    for (const [key, latch] of this.latches) {
      latch.isAcknowledged = true;
      if (latch.hasCleared) this.latches.delete(key);
    }
  }

  statusAt(now: number): FaultsStatus {
    if (this.latches.size === 0) return NO_FAULTS;
    const isLatched = ({ hasCleared, until }: Latch): boolean => !hasCleared && now <= until;
    // The oldest of equals stays in the banner, so that it can be read while more come.
    const all = [...this.latches.values()].sort((a, b) => rank(b) - rank(a) || a.time - b.time);
    const latched = all.filter(isLatched);
    const waiting = all.filter(({ isAcknowledged }) => !isAcknowledged);
    const first = waiting.find((latch) => isLatched(latch) && rank(latch) === rank(waiting[0]!)) ?? waiting[0];
    return {
      latched: latched.length,
      names: latched.slice(0, MAX_NAMES).map(({ followed }) => followed.fault.name),
      waiting: waiting.length,
      first: first && {
        name: first.followed.fault.name,
        priority: first.followed.fault.priority,
        cause: causeOf(first.followed.fault, first.value),
        time: first.time,
        state: first.hasCleared ? 'clear' : isLatched(first) ? 'latched' : 'unknown',
      },
    };
  }

  private readonly note: OnReport = (followed, time, until, isLatched, value) => {
    const latch = this.latches.get(followed.key);
    if (!isLatched) {
      if (latch?.isAcknowledged) this.latches.delete(followed.key);
      else if (latch) latch.hasCleared = true;
    } else if (latch && !latch.hasCleared) {
      latch.followed = followed;
      latch.until = Math.max(latch.until, until);
      latch.value = value ?? latch.value;
    } else {
      const fresh = { followed, time, until, value: value ?? null, hasCleared: false, isAcknowledged: false };
      this.latches.set(followed.key, fresh);
    }
  };
}
