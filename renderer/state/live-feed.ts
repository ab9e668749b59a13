// The window's one feed from the engine. Panels subscribe here, and each update is drawn in one animation frame.
import type { LiveUpdate, Reading } from '../../shared/api/results';
import { clamp } from '../numbers';
import { request } from './carrier';
import { useCursor } from './cursor';
import { delay } from './delay';
import { reportFailure } from './failures';
import { noteDrawing, withNextDigits } from './next-drawing';
import { useStatus } from './status';
import { READING_INTERVAL_MS } from './use-pull';

/** Plots are updated 27 to 32 times a second. One that scrolls slowly looks smooth with fewer updates. */
const MIN_PLOT_INTERVAL_MS = 31;
const MAX_PLOT_INTERVAL_MS = 37;
const PIXELS_OF_SMOOTH_STEP = 1.25;
const RETRY_MS = 300;
const FEED = Math.random().toString(36);

/** One subscriber's part of one feed. A feed ends at each edit, and the subscriber then begins again. */
export interface Follower {
  readonly take?: (update: LiveUpdate) => void;
  /** In the animation frame after `take`. */
  readonly draw: (hasNewReadings: boolean) => void;
}

interface Subscriber {
  /** Those whose every sample it takes. */
  readonly series?: readonly string[];
  /** Those that it looks up in `liveReadings`. */
  readonly readings?: readonly string[];
  /** For a plot: the time in which it scrolls by one pixel. Other panels are updated ten times a second. */
  readonly msPerPixel?: number;
  /** What came up to `now` must be asked of history. `signal` is aborted when the feed or the subscription ends. */
  begin(now: number, signal: AbortSignal): Follower;
}

const subscribers = new Map<Subscriber, { follower: Follower; ending: AbortController } | undefined>();
let isPolling = false;
let isSubscribingSoon = false;

export const liveReadings = new Map<string, Reading | null>();

const nextFrame = () => new Promise(requestAnimationFrame);
const followers = (): Follower[] => [...subscribers.values()].flatMap((begun) => begun?.follower ?? []);

/** Tells the engine what is wanted now. False if there is no engine. */
async function subscribe(): Promise<boolean> {
  const asking = [...subscribers.keys()];
  const union = (part: 'series' | 'readings') => [...new Set(asking.flatMap((subscriber) => subscriber[part] ?? []))];
  const answer = await request('subscribe', { feed: FEED, series: union('series'), readings: union('readings') });
  if (!answer) return false;
  liveReadings.clear();
  for (const [id, reading] of answer.readings) liveReadings.set(id, reading);
  for (const subscriber of asking) {
    const begun = subscribers.get(subscriber);
    if (!subscribers.has(subscriber) || (begun && !answer.isNew)) continue;
    begun?.ending.abort();
    const ending = new AbortController();
    subscribers.set(subscriber, { follower: subscriber.begin(answer.now, ending.signal), ending });
  }
  withNextDigits(() => followers().forEach((follower) => follower.draw(true)));
  return true;
}

async function takeUpdate(): Promise<void> {
  const update = await request('liveUpdate', { feed: FEED });
  if (!update) return (await subscribe()) ? undefined : delay(RETRY_MS);
  for (const [id, reading] of update.readings) liveReadings.set(id, reading);
  for (const follower of followers()) follower.take?.(update);
  await nextFrame();
  const hasNewReadings = update.readings.size > 0;
  noteDrawing(hasNewReadings, () => followers().forEach((follower) => follower.draw(hasNewReadings)));
}

function intervalWantedBy({ msPerPixel }: Subscriber): number {
  if (msPerPixel === undefined) return READING_INTERVAL_MS;
  return clamp(PIXELS_OF_SMOOTH_STEP * msPerPixel, MIN_PLOT_INTERVAL_MS, MAX_PLOT_INTERVAL_MS);
}

async function poll(): Promise<void> {
  isPolling = true;
  for (let dueAt = performance.now(); subscribers.size > 0; await delay(dueAt - performance.now())) {
    const interval = Math.min(...[...subscribers.keys()].map(intervalWantedBy));
    dueAt = Math.max(dueAt, performance.now() - interval) + interval;
    await takeUpdate().catch((error: unknown) => (reportFailure(error), delay(RETRY_MS)));
  }
  isPolling = false;
}

/** Once for all panels that change together. */
function subscribeSoon(): void {
  if (isSubscribingSoon) return;
  isSubscribingSoon = true;
  queueMicrotask(() => {
    isSubscribingSoon = false;
    subscribe().catch(reportFailure);
    if (!isPolling) void poll();
  });
}

/** Returns how to stop. */
export function followLive(subscriber: Subscriber): () => void {
  subscribers.set(subscriber, undefined);
  subscribeSoon();
  return () => {
    subscribers.get(subscriber)?.ending.abort();
    subscribers.delete(subscriber);
    subscribeSoon();
  };
}

/** Whether panels show the end of a running recording, in a window that can be seen. */
export function useIsFollowing(): boolean {
  const isLive = useStatus(({ timeline, isHidden }) => timeline?.live === true && !isHidden);
  return useCursor(({ at }) => at === null) && isLive;
}

/** The length of the plotted range while it `isWanted`. It stays the same as the range scrolls. */
export function useViewSpan(isWanted: boolean): number | undefined {
  return useCursor(({ view: { from, to } }) => (isWanted ? Math.round(to - from) : undefined));
}
