import { Pause, Play, Radio, SkipBack, SkipForward } from 'lucide-react';
import type { TimelineStatus } from '../../shared/api/status';
import { plural } from '../../shared/text/plural';
import { formatCount, formatTime } from '../components/format';
import { IconButton } from '../components/IconButton';
import { pauseAt, seek, togglePlaying, useCursor } from '../state/cursor';
import { act } from '../state/failures';
import { useStatus } from '../state/status';
import { Scrubber } from './Scrubber';

const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 5, 10, 50];

function Counters({ timeline }: { timeline: TimelineStatus }) {
  const rate = useStatus((status) => status.links.reduce((sum, link) => sum + link.framesPerSecond, 0));
  return (
    <div className="row counters" role="group" aria-label="Frame counts">
      <span>{timeline.live ? `${formatCount(rate)} frames/s` : plural(timeline.frames, 'frame')}</span>
      {(['lost', 'malformed', 'unsent'] as const).map((loss) => (
        <span key={loss} className={timeline[loss] ? 'tag danger' : 'muted'}>
          {' '}
          {formatCount(timeline[loss])} {loss}
        </span>
      ))}
    </div>
  );
}

export function TimelineBar() {
  const timeline = useStatus((status) => status.timeline);
  const recording = useStatus((status) => status.recording !== null);
  const { at, playing, speed } = useCursor();
  if (!timeline) return <footer className="bar timeline-bar muted">No frames yet. Add a link, or open a log.</footer>;

  const following = timeline.live && at === null;
  const moving = following || playing;
  const time = at ?? timeline.end;
  const clock = timeline.epoch === null ? undefined : new Date((timeline.epoch + time) / 1000).toLocaleString();

  return (
    <footer className="bar timeline-bar">
      <IconButton icon={SkipBack} label="Go to start" onClick={() => pauseAt(timeline.start)} />
      <IconButton icon={moving ? Pause : Play} label={moving ? 'Pause' : 'Play'} onClick={togglePlaying} />
      <IconButton icon={SkipForward} label="Go to end" onClick={() => seek(null)} />
      <select
        aria-label="Playback speed"
        value={speed}
        onChange={(event) => useCursor.setState({ speed: Number(event.target.value) })}
      >
        {SPEEDS.map((option) => (
          <option key={option} value={option}>
            {option}×
          </option>
        ))}
      </select>
      <Scrubber timeline={timeline} />
      <span role="timer" aria-label="Cursor time" title={clock}>
        <strong>{formatTime(time, 3)}</strong> <span className="muted">/ {formatTime(timeline.end)}</span>
      </span>
      {!timeline.live && (
        <span className="tag clipped file" title={timeline.title}>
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
      <Counters timeline={timeline} />
    </footer>
  );
}
