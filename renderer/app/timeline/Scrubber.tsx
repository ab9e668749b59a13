import { Flag } from 'lucide-react';
import type { KeyboardEvent } from 'react';
import type { RecordingEvent } from '../../../shared/api/events';
import type { TimelineStatus } from '../../../shared/api/status';
import { SECOND } from '../../../shared/text/time';
import { EpisodeMarks } from '../../components/EpisodeMarks';
import { clamp } from '../../numbers';
import { useAnnotations } from '../../state/annotations';
import { request } from '../../state/carrier';
import { boundsOf, pauseAt, useCursor } from '../../state/cursor';
import { useStatus } from '../../state/status';
import { useTimeFormat } from '../../state/time-format';
import { fractionAt, timeAt, type TimeRange } from '../../state/time-range';
import { usePull } from '../../state/use-pull';
import { Density } from './Density';

const EVENTS_INTERVAL_MS = 500;
const STEPS = 4000;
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
  const { at, view, loop } = useCursor();
  const events = usePull(pullEvents, EVENTS_INTERVAL_MS)?.events ?? [];
  const { markers } = useAnnotations();
  const format = useTimeFormat();
  const [time, bounds] = [at ?? timeline.end, boundsOf(timeline)];

  const percentAt = (when: number) => clamp(fractionAt(bounds, when) * 100, 0, 100);
  const extentOf = ({ from, to }: TimeRange) => ({ left: `${percentAt(from)}%`, right: `${100 - percentAt(to)}%` });
  /** One for each place, however many crowd it. */
  const placed = <Item extends { time: number }>(items: readonly Item[]) => [
    ...new Map(items.map((item) => [`${percentAt(item.time).toFixed(1)}%`, item])),
  ];

  function onKeyDown(event: KeyboardEvent) {
    const seconds = KEY_SECONDS[event.key];
    if (seconds === undefined) return;
    event.preventDefault();
    pauseAt(time + seconds * SECOND);
  }

  return (
    <div className="scrubber">
      <Density bounds={bounds} />
      {(view.from > bounds.from || view.to < bounds.to) && <div className="extent view" style={extentOf(view)} />}
      {loop && <div className="extent loop" style={extentOf(loop)} />}
      <input
        type="range"
        aria-label="Timeline"
        aria-valuetext={format(time)}
        max={STEPS}
        value={Math.round(fractionAt(bounds, time) * STEPS)}
        onKeyDown={onKeyDown}
        onChange={(event) => pauseAt(timeAt(bounds, event.target.valueAsNumber / STEPS))}
      />
      <EpisodeMarks range={bounds} />
      {placed(events).map(([left, event], place) => (
        <span
          key={place}
          className="event"
          data-kind={event.kind}
          style={{ left }}
          title={`${format(event.time, 3)} ${event.text}`}
          onClick={() => pauseAt(event.time)}
        />
      ))}
      {placed(markers).map(([left, marker]) => (
        <span
          key={marker.id}
          className="flag"
          style={{ left }}
          title={`${format(marker.time, 3)} ${marker.note}`}
          onClick={() => pauseAt(marker.time)}
        >
          <Flag />
        </span>
      ))}
    </div>
  );
}
