import { Flag, List, Radio } from 'lucide-react';
import { useRef, type RefObject } from 'react';
import { useShallow } from 'zustand/shallow';
import { plural } from '../../../shared/text/plural';
import { formatDate, formatTime, SECOND } from '../../../shared/text/time';
import { formatCount } from '../../components/format';
import { IconButton } from '../../components/IconButton';
import { addMarker, useAnnotations } from '../../state/annotations';
import { seek, useCursor } from '../../state/cursor';
import { showMarkers } from '../../state/dock';
import { act } from '../../state/failures';
import { useStatus } from '../../state/status';
import { toggleClock, useClockEpoch, useTimeFormat } from '../../state/time-format';
import { FindBox } from './FindBox';
import { Scrubber } from './Scrubber';
import { Transport } from './Transport';
import { usePlayhead } from './use-playhead';
import './timeline.css';

const LOSSES = ['lost', 'malformed', 'unsent'] as const;

function Counters() {
  const amount = useStatus(({ timeline, links }) =>
    timeline?.live
      ? `${formatCount(links.reduce((sum, link) => sum + link.framesPerSecond, 0))} frames/s`
      : plural(timeline?.frames ?? 0, 'frame'),
  );
  const counts = useStatus(useShallow(({ timeline }) => LOSSES.map((loss) => timeline?.[loss] ?? 0)));
  const cannotTell = useStatus(
    ({ timeline, links }) => Boolean(timeline?.live) && links.some(({ reception }) => reception?.isSealed === false),
  );
  return (
    <div className="row counters" role="group" aria-label="Frame counts">
      <span>{amount}</span>
      {counts.map((count, place) => (
        <span key={place} className={count ? 'tag danger' : 'muted'}>
          {' '}
          {cannotTell && LOSSES[place] === 'lost' && count === 0 ? '?' : formatCount(count)} {LOSSES[place]}
        </span>
      ))}
    </div>
  );
}

function setText({ current }: RefObject<HTMLElement | null>, text: string): void {
  if (current && current.textContent !== text) current.textContent = text;
}

function Clock() {
  const hasEpoch = useStatus(({ timeline }) => timeline?.epoch !== null);
  const format = useTimeFormat();
  const showsClockTime = useClockEpoch() !== null;
  // The end's time is the length only where the clock starts at 0.
  const length = useStatus(({ timeline }) =>
    timeline && !timeline.live && (showsClockTime || Math.abs(timeline.start) >= SECOND)
      ? Math.round((timeline.end - timeline.start) / SECOND) * SECOND
      : undefined,
  );
  const button = useRef<HTMLButtonElement>(null);
  const cursorText = useRef<HTMLElement>(null);
  const endText = useRef<HTMLElement>(null);
  usePlayhead(({ epoch, end }, time) => {
    setText(cursorText, format(time, 3));
    setText(endText, `/ ${format(end)}`);
    const hint = 'Click to switch between elapsed and clock time.';
    button.current?.setAttribute(
      'title',
      epoch === null ? 'This log has no clock time' : `${formatDate(epoch + time)}. ${hint}`,
    );
  });
  return (
    <button ref={button} className="quiet clock" disabled={!hasEpoch} onClick={toggleClock}>
      <span role="timer">
        <strong ref={cursorText} /> <span ref={endText} className="muted" />
      </span>
      {length !== undefined && <span className="muted">({formatTime(length)} long)</span>}
    </button>
  );
}

export function TimelineBar() {
  const timeline = useStatus(
    useShallow(({ timeline: shown }) => shown && { live: shown.live, path: shown.path, title: shown.title }),
  );
  const recording = useStatus((status) => status.recording !== null);
  const isAtEnd = useCursor((cursor) => cursor.at === null);
  const markers = useAnnotations((annotations) => annotations.markers.length);
  if (!timeline) return <footer className="timeline bar muted">No frames yet. Add a link, or open a log.</footer>;

  const following = timeline.live && isAtEnd;
  return (
    <footer className="timeline">
      <Scrubber />
      <div className="bar">
        <Transport isLive={timeline.live} />
        <Clock />
        <IconButton icon={Flag} label="Add marker" keys="M" onClick={addMarker} />
        <button
          className="quiet"
          aria-label={`Show markers: ${markers}`}
          title="Markers and notes"
          onClick={showMarkers}
        >
          <List />
          {markers}
        </button>
        <FindBox />
        {!timeline.live && (
          <span className="tag clipped file" title={timeline.path}>
            {timeline.title}
          </span>
        )}
        {recording && (
          <button
            className="live"
            aria-pressed={following}
            onClick={() => (timeline.live ? seek(null) : act('showLive', {}))}
          >
            <Radio />
            {following ? 'LIVE' : 'Back to live'}
          </button>
        )}
        <Counters />
      </div>
    </footer>
  );
}
