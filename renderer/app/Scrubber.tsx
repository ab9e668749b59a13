import type { KeyboardEvent } from 'react';
import type { TimelineStatus } from '../../shared/api/status';
import { formatTime } from '../components/format';
import { request } from '../state/carrier';
import { boundsOf, pauseAt, useCursor } from '../state/cursor';
import { useStatus } from '../state/status';
import { clamp, fractionAt, SECOND, timeAt } from '../state/time-range';
import { usePull } from '../state/use-pull';
import type { RecordingEvent } from '../../shared/api/events';

const EVENTS_INTERVAL_MS = 500;
const STEPS = 2000;
const KEY_SECONDS: Partial<Record<string, number>> = { ArrowLeft: -1, ArrowRight: 1, PageDown: -10, PageUp: 10 };

interface KnownEvents {
  readonly count: number | undefined;
  readonly events: RecordingEvent[];
}

async function pullEvents(last: KnownEvents | undefined): Promise<KnownEvents> {
  const count = useStatus.getState().timeline?.eventCount;
  return last && last.count === count ? last : { count, events: await request('events', {}) };
}

export function Scrubber({ timeline }: { timeline: TimelineStatus }) {
  const time = useCursor((cursor) => cursor.at) ?? timeline.end;
  const events = usePull(pullEvents, EVENTS_INTERVAL_MS)?.events ?? [];
  const bounds = boundsOf(timeline);
  // One mark for each place, however many events crowd it.
  const marks = new Map(events.map((event) => [clamp(fractionAt(bounds, event.time) * 100, 0, 100).toFixed(1), event]));

  function onKeyDown(event: KeyboardEvent) {
    const seconds = KEY_SECONDS[event.key];
    if (seconds === undefined) return;
    event.preventDefault();
    pauseAt(time + seconds * SECOND);
  }

  return (
    <div className="scrubber">
      <div className="marks">
        {[...marks].map(([percent, event], index) => (
          <span
            key={index}
            data-kind={event.kind}
            style={{ left: `${percent}%` }}
            title={`${formatTime(event.time, 3)} ${event.text}`}
            onClick={() => pauseAt(event.time)}
          />
        ))}
      </div>
      <input
        type="range"
        aria-label="Timeline"
        aria-valuetext={formatTime(time)}
        max={STEPS}
        value={Math.round(fractionAt(bounds, time) * STEPS)}
        onKeyDown={onKeyDown}
        onChange={(event) => pauseAt(timeAt(bounds, event.target.valueAsNumber / STEPS))}
      />
    </div>
  );
}
