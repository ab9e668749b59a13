import { useCallback, useEffect, useRef } from 'react';
import type { Activity } from '../../../shared/api/logs';
import { cssColor } from '../../components/css-color';
import { useSize } from '../../components/use-size';
import { clamp } from '../../numbers';
import { request } from '../../state/carrier';
import { boundsOf } from '../../state/cursor';
import { useTheme } from '../../state/preferences';
import { useStatus } from '../../state/status';
import { fractionAt, type TimeRange } from '../../state/time-range';
import { usePull } from '../../state/use-pull';

const INTERVAL_MS = 500;
const COLUMN_PIXELS = 3;
/** A single frame must not look like silence. */
const LOWEST_BAR = 0.1;

function draw(canvas: HTMLCanvasElement, { frames, errors }: Activity): void {
  const [context, { height }] = [canvas.getContext('2d')!, canvas];
  context.clearRect(0, 0, canvas.width, height);
  const bars = (counts: Float64Array, color: string, lowest: number): void => {
    const most = Math.max(...counts);
    context.fillStyle = cssColor(color);
    counts.forEach((count, column) => {
      const bar = Math.round(height * Math.max(lowest, (0.9 * count) / most));
      if (count > 0) context.fillRect(column, height - bar, 1, bar);
    });
  };
  bars(frames, '--control-border', LOWEST_BAR);
  bars(errors, '--danger', 1);
}

/** Grey bars for traffic, and red lines of full height for error frames. */
export function Density({ bounds }: { bounds: TimeRange }) {
  const [size, measure] = useSize();
  const canvas = useRef<HTMLCanvasElement>(null);
  const columns = clamp(Math.floor(size.width / COLUMN_PIXELS), 1, 8192);
  const theme = useTheme();

  const pull = useCallback(async () => {
    const { timeline } = useStatus.getState();
    return timeline && (await request('activity', { ...boundsOf(timeline), columns }));
  }, [columns]);
  const activity = usePull(pull, INTERVAL_MS);

  useEffect(() => {
    if (activity && canvas.current) draw(canvas.current, activity);
  }, [activity, size, theme]);

  // A live timeline grows between answers.
  const width = `${activity && bounds.to > bounds.from ? 100 * fractionAt(bounds, activity.to) : 100}%`;
  return (
    <div ref={measure} className="density">
      {activity && <canvas ref={canvas} width={activity.frames.length} height={size.height} style={{ width }} />}
    </div>
  );
}
