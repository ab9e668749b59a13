import { Pause, Play, Repeat, SkipBack, SkipForward, StepBack, StepForward } from 'lucide-react';
import { memo } from 'react';
import { IconButton } from '../../components/IconButton';
import { pauseAt, seek, toggleLoop, togglePlaying, useCursor } from '../../state/cursor';
import { stepByFrame } from '../../state/find';

const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 5, 10, 25, 50, 100];

export const Transport = memo(function Transport({ isLive }: { isLive: boolean }) {
  const moving = useCursor(({ at, playing }) => playing || (isLive && at === null));
  const speed = useCursor((cursor) => cursor.speed);
  const loop = useCursor((cursor) => cursor.loop);
  return (
    <div className="transport">
      <IconButton icon={SkipBack} label="Go to start" onClick={() => pauseAt(-Infinity)} />
      <IconButton icon={StepBack} label="Previous frame" keys="," onClick={() => stepByFrame(true)} />
      <IconButton icon={moving ? Pause : Play} label={moving ? 'Pause' : 'Play'} keys="Space" onClick={togglePlaying} />
      <IconButton icon={StepForward} label="Next frame" keys="." onClick={() => stepByFrame(false)} />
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
      <IconButton
        icon={Repeat}
        label="Loop the plotted range"
        keys="L"
        aria-pressed={loop !== null}
        onClick={toggleLoop}
      />
    </div>
  );
});
