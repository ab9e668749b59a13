import { samplesIn } from '../../../shared/plot/live-samples';
import { LiveTraces } from '../../../shared/plot/live-traces';
import { SECOND } from '../../../shared/text/time';
import { request } from '../../state/carrier';
import { onSilentScroll, useCursor } from '../../state/cursor';
import { reportFailure } from '../../state/failures';
import { followLive, type Follower } from '../../state/live-feed';

export interface Followed {
  readonly series: string[];
  readonly span: number;
  readonly columns: number;
}

type Show = (live: LiveTraces, isRough: boolean) => void;

function beginPlot({ series, span, columns }: Followed, show: Show, now: number, signal: AbortSignal): Follower {
  const from = Math.round(useCursor.getState().view.from);
  const live = new LiveTraces({ from, to: from + span }, columns);
  live.scrollTo(now);
  const state = { hasPast: false, isRough: true, hasNews: false };

  function draw(): void {
    if (state.hasPast && !signal.aborted) show(live, state.isRough);
    state.hasNews = false;
  }
  async function fillInPast(): Promise<void> {
    while (state.isRough && !signal.aborted) {
      const traces = await request('traces', { series, ...live.range, columns });
      live.setPast(traces);
      state.hasPast = true;
      state.isRough = traces[0]?.isRough ?? false;
      draw();
    }
  }
  fillInPast().catch(reportFailure);
  onSilentScroll(
    () => live.range.to,
    (end) => {
      live.scrollTo(end);
      draw();
    },
    signal,
  );
  return {
    take(update) {
      live.add(samplesIn(update, series), update.now);
      state.hasNews = true;
    },
    draw: () => void (state.hasNews && draw()),
  };
}

/** Calls `show` in each animation frame in which a live plot has changed. Returns how to stop. */
export function followRun(followed: Followed, show: Show): () => void {
  const begin = (now: number, signal: AbortSignal) => beginPlot(followed, show, now, signal);
  const { series, span, columns } = followed;
  return followLive({ series, msPerPixel: (1000 * span) / SECOND / columns, begin });
}
