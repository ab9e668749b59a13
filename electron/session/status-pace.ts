import { setTimeout as delay } from 'node:timers/promises';
import type { Status } from '../../shared/api/status';

const TICK_MS = 30;
/** Long enough for most values to be shown as stale. */
const LIVELY_FOR_MS = 3000;
const [LOOK_MS, RESTING_LOOK_MS, LONGEST_REST_MS] = [50, 500, 1000];
/** Every panel redraws when the timeline grows, so on silent buses it grows in such steps. */
const SILENT_STEP_US = 5e6;

/** All but the clock. */
const gistOf = ({ recording, timeline, ...rest }: Status): string =>
  JSON.stringify([rest, { ...recording, duration: 0 }, { ...timeline, end: 0 }]);

/** Paces one window: a status 33 times a second while anything happens, and else once. */
export class StatusPace {
  private gist = '';
  private changedAt = 0;
  private stirredAt = 0;
  private dueAt = 0;
  private end = 0;
  private rest?: AbortController;

  constructor(private readonly status: () => Status) {}

  /** The user has asked for something, whose effect must show at once. */
  stir(): void {
    this.stirredAt = performance.now();
    this.rest?.abort();
  }

  async next(): Promise<Status> {
    const askedAt = performance.now();
    this.dueAt = Math.max(this.dueAt + TICK_MS, askedAt);
    if (this.dueAt > askedAt) await delay(this.dueAt - askedAt);
    for (;;) {
      const [status, now] = [this.status(), performance.now()];
      const [gist, { timeline, recording, links }] = [gistOf(status), status];
      if (gist !== this.gist) [this.gist, this.changedAt] = [gist, now];
      const isFresh = now - Math.max(this.changedAt, this.stirredAt) < LIVELY_FOR_MS;
      const isLively = now === this.changedAt || (recording !== null && isFresh) || links.some(({ armed }) => armed);
      if (isLively || now - askedAt >= LONGEST_REST_MS) {
        if (timeline && (isLively || timeline.end - this.end >= SILENT_STEP_US)) this.end = timeline.end;
        return { ...status, timeline: timeline && { ...timeline, end: this.end } };
      }
      this.rest = new AbortController();
      await delay(isFresh ? LOOK_MS : RESTING_LOOK_MS, null, { signal: this.rest.signal }).catch(() => null);
      this.dueAt = performance.now();
    }
  }
}
