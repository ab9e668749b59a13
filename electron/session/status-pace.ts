import { setTimeout as delay } from 'node:timers/promises';
import type { Status } from '../../shared/api/status';

const TICK_MS = 30;
/** Long enough for values to be shown as stale. */
const LIVELY_FOR_MS = 3000;
const [RESTING_LOOK_MS, LONGEST_REST_MS] = [100, 1000];

/** All but the clock. */
const gistOf = ({ recording, timeline, ...rest }: Status): string =>
  JSON.stringify([rest, { ...recording, duration: 0 }, { ...timeline, end: 0 }]);

/** Paces one window, which redraws at every status: 33 times a second while anything happens, and else once. */
export class StatusPace {
  private gist = '';
  private changedAt = 0;
  private dueAt = 0;

  constructor(private readonly status: () => Status) {}

  async next(): Promise<Status> {
    this.dueAt = Math.max(this.dueAt + TICK_MS, performance.now() + 1);
    await delay(this.dueAt - performance.now());
    for (const askedAt = performance.now(); ; await delay(RESTING_LOOK_MS)) {
      const [status, now] = [this.status(), performance.now()];
      const gist = gistOf(status);
      if (gist !== this.gist) [this.gist, this.changedAt] = [gist, now];
      const isLively =
        (status.recording && now - this.changedAt < LIVELY_FOR_MS) || status.links.some(({ armed }) => armed);
      if (isLively || now === this.changedAt || now - askedAt >= LONGEST_REST_MS) return status;
      this.dueAt = now + RESTING_LOOK_MS;
    }
  }
}
