import { create } from 'zustand';
import type { TimelineStatus } from '../../shared/api/status';
import { useStatus } from './status';
import { clamp, including, SECOND, within, zoomed, type TimeRange } from './time-range';

const FIRST_LIVE_SPAN = 20 * SECOND;

interface Cursor {
  /** Null is the timeline's end: on a live recording, now. */
  readonly at: number | null;
  readonly playing: boolean;
  readonly speed: number;
  /** What every plot shows. */
  readonly view: TimeRange;
}

export const useCursor = create<Cursor>(() => ({
  at: null,
  playing: false,
  speed: 1,
  view: { from: 0, to: FIRST_LIVE_SPAN },
}));

export function boundsOf({ start, end }: TimelineStatus): TimeRange {
  return { from: start, to: end };
}

/** Moves the cursor, and the view with it. */
export function seek(time: number | null): void {
  const { timeline } = useStatus.getState();
  if (!timeline) return;
  const target = clamp(time ?? timeline.end, timeline.start, timeline.end);
  useCursor.setState(({ view, playing }) => ({
    at: time === null ? null : target,
    playing: playing && time !== null,
    view: within(including(view, target), boundsOf(timeline)),
  }));
}

export function cursorTime(): number {
  return useCursor.getState().at ?? useStatus.getState().timeline?.end ?? 0;
}

export function pauseAt(time: number): void {
  useCursor.setState({ playing: false });
  seek(time);
}

export function togglePlaying(): void {
  const { timeline } = useStatus.getState();
  const { at, playing } = useCursor.getState();
  if (!timeline) return;
  if (playing || (timeline.live && at === null)) return pauseAt(cursorTime());
  if (!timeline.live && cursorTime() >= timeline.end) seek(timeline.start);
  useCursor.setState({ playing: true });
}

/** Pauses, or the moving cursor would pull the view back. */
export function showRange(range: TimeRange): void {
  const { timeline } = useStatus.getState();
  if (timeline) useCursor.setState({ at: cursorTime(), playing: false, view: within(range, boundsOf(timeline)) });
}

export function zoomView(factor: number, fraction: number): void {
  const { timeline } = useStatus.getState();
  if (!timeline) return;
  useCursor.setState(({ view, at }) => ({
    view: within(zoomed(view, factor, timeline.live && at === null ? 1 : fraction), boundsOf(timeline)),
  }));
}

export function fitAll(): void {
  const { timeline } = useStatus.getState();
  if (timeline)
    useCursor.setState({ view: { from: timeline.start, to: Math.max(timeline.end, timeline.start + SECOND) } });
}

function startAfresh({ live, start }: TimelineStatus): void {
  useCursor.setState({ at: null, playing: false, view: { from: start, to: start + FIRST_LIVE_SPAN } });
  if (!live) fitAll();
}

let lastTick = performance.now();

useStatus.subscribe(({ timeline }, before) => {
  const elapsed = (performance.now() - lastTick) * 1000;
  lastTick = performance.now();
  if (!timeline) return;
  if (timeline.source !== before.timeline?.source) startAfresh(timeline);

  const { at, playing, speed } = useCursor.getState();
  if (at === null) {
    if (timeline.live) seek(null);
  } else if (playing) {
    const next = at + elapsed * speed;
    seek(next < timeline.end ? next : null);
  }
});
