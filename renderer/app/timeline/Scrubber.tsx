import { Flag } from 'lucide-react';
import { useRef, type InputEvent, type KeyboardEvent, type RefObject } from 'react';
import type { RecordingEvent } from '../../../shared/api/events';
import { SECOND } from '../../../shared/text/time';
import { EpisodeMarks } from '../../components/EpisodeMarks';
import { useSize } from '../../components/use-size';
import { clamp } from '../../numbers';
import { useAnnotations } from '../../state/annotations';
import { request } from '../../state/carrier';
import { boundsOf, cursorTime, pauseAt, useCursor } from '../../state/cursor';
import { useStatus } from '../../state/status';
import { useTimeFormat } from '../../state/time-format';
import { fractionAt, timeAt, type TimeRange } from '../../state/time-range';
import { usePull } from '../../state/use-pull';
import { Density, useActivity } from './Density';
import { LapMarks } from './LapMarks';
import { usePlayhead } from './use-playhead';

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

function stepByKey(event: KeyboardEvent): void {
  const seconds = KEY_SECONDS[event.key];
  if (seconds === undefined) return;
  event.preventDefault();
  pauseAt(cursorTime() + seconds * SECOND);
}

function seekToSlider({ currentTarget }: InputEvent<HTMLInputElement>): void {
  pauseAt(timeAt(boundsOf(useStatus.getState().timeline!), currentTarget.valueAsNumber / STEPS));
}

/** Marks are laid out for the range of the last `activity`. In between, `paint` only narrows their layer as the run grows. */
export function Scrubber() {
  const [size, measure] = useSize();
  const activity = useActivity(size.width);
  const events = usePull(pullEvents, EVENTS_INTERVAL_MS)?.events ?? [];
  const { markers } = useAnnotations();
  const format = useTimeFormat();
  const laidOut = activity ?? boundsOf(useStatus.getState().timeline!);
  const traffic = useRef<HTMLDivElement>(null);
  const marks = useRef<HTMLDivElement>(null);
  const viewExtent = useRef<HTMLDivElement>(null);
  const loopExtent = useRef<HTMLDivElement>(null);
  const slider = useRef<HTMLInputElement>(null);

  usePlayhead((timeline, time) => {
    if (!slider.current) return;
    const bounds = boundsOf(timeline);
    const { view, loop } = useCursor.getState();
    // In whole pixels, so that nothing is painted until something has moved.
    const pixelAt = (when: number): number => Math.round(size.width * clamp(fractionAt(bounds, when), 0, 1));
    function span({ current }: RefObject<HTMLDivElement | null>, range: TimeRange | null): void {
      current!.hidden = range === null;
      if (!range) return;
      current!.style.left = `${pixelAt(range.from)}px`;
      current!.style.right = `${size.width - pixelAt(range.to)}px`;
    }
    for (const layer of [traffic, marks]) span(layer, laidOut);
    span(viewExtent, view.from > bounds.from || view.to < bounds.to ? view : null);
    span(loopExtent, loop);
    slider.current.valueAsNumber = Math.round(fractionAt(bounds, time) * STEPS);
    slider.current.ariaValueText = format(time);
  });

  /** One for each place, however many crowd it. */
  const placed = <Item extends { time: number }>(items: readonly Item[]) => [
    ...new Map(items.map((item) => [`${clamp(100 * fractionAt(laidOut, item.time), 0, 100).toFixed(1)}%`, item])),
  ];

  return (
    <div ref={measure} className="scrubber">
      <div ref={traffic}>{activity && <Density activity={activity} height={size.height} />}</div>
      <div ref={viewExtent} className="extent view" />
      <div ref={loopExtent} className="extent loop" />
      <input ref={slider} type="range" aria-label="Timeline" max={STEPS} onKeyDown={stepByKey} onInput={seekToSlider} />
      <div ref={marks} className="marks">
        <LapMarks range={laidOut} width={size.width} />
        <EpisodeMarks range={laidOut} />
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
    </div>
  );
}
