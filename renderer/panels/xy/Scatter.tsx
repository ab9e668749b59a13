import { useCallback, useEffect, useMemo, useRef, type MouseEvent } from 'react';
import { useStore } from 'zustand';
import { useShallow } from 'zustand/shallow';
import { projection } from '../../../shared/laps/position';
import type { Points } from '../../../shared/plot/live-pairs';
import { axisRange, ticksBetween } from '../../../shared/plot/ticks';
import { Axes, scalesOf, type Extent } from '../../components/Axes';
import { cssColor } from '../../components/css-color';
import { useSize } from '../../components/use-size';
import { fractionBetween } from '../../numbers';
import { useTheme } from '../../state/preferences';
import { pointColor } from './point-colors';
import type { Mode } from './presets';
import { comparedPoints, TrackMarks, type ToPixels } from './TrackMarks';
import type { PointStore } from './use-points';

const DOT = 3;
/** How far from a point a click still counts. */
const CLICK_PIXELS = 16;

interface ScatterProps {
  store: PointStore;
  mode: Mode;
  titles: [string, string];
  colors: Extent | undefined;
  /** The pair at the cursor. */
  now: [x: number, y: number] | undefined;
  /** Takes the time of a point that was clicked. */
  pick: (time: number) => void;
}

const placeFor = (mode: Mode, x: number, y: number) =>
  mode === 'track' ? projection(x, y) : (across: number, up: number) => [across, up] as const;

/** What the axes depend on. A track's first point is its origin. */
function frameOf(points: Points | undefined, mode: Mode) {
  const originX = mode === 'track' ? (points?.x[0] ?? 0) : 0;
  const originY = mode === 'track' ? (points?.y[0] ?? 0) : 0;
  const place = placeFor(mode, originX, originY);
  const placed = Array.from(points?.x ?? [], (x, index) => place(x, points!.y[index]!));
  const [left, right] = axisRange([placed.map(([x]) => x)]);
  const [bottom, top] = axisRange([placed.map(([, y]) => y)]);
  if (mode !== 'gg') return { originX, originY, left, right, bottom, top };
  const reach = Math.max(-left, right, -bottom, top);
  return { originX, originY, left: -reach, right: reach, bottom: -reach, top: reach };
}

const isWithin = (value: number, [low, high]: Extent): boolean => value >= low && value <= high;

export function Scatter({ store, mode, titles, colors, now, pick }: ScatterProps) {
  const [size, measure] = useSize();
  const canvas = useRef<HTMLCanvasElement>(null);
  const theme = useTheme();
  const frameOfPoints = useMemo(() => {
    let last: { state: unknown; frame: ReturnType<typeof frameOf> } | undefined;
    // The store asks again at every rendering.
    return (state: ReturnType<PointStore['getState']>) =>
      (last = last?.state === state ? last : { state, frame: frameOf(state.points, mode) }).frame;
  }, [mode]);
  const frame = useStore(store, useShallow(frameOfPoints));
  const { scales, place } = useMemo(() => {
    const across: Extent = [frame.left, frame.right];
    const up: Extent = [frame.bottom, frame.top];
    return {
      scales: scalesOf(size, [across, up], mode !== 'free'),
      place: placeFor(mode, frame.originX, frame.originY),
    };
  }, [frame, mode, size]);
  const toPixels = useCallback<ToPixels>(
    (across, up) => {
      const [x, y] = place(across, up);
      return [scales.x(x), scales.y(y)];
    },
    [place, scales],
  );
  const [min, max] = colors ?? [];

  useEffect(() => {
    const context = canvas.current!.getContext('2d')!;
    context.resetTransform();
    context.scale(devicePixelRatio, devicePixelRatio);
    context.fillStyle = cssColor('--series-0');
    const unknown = cssColor('--control-border');
    let drawn: ReturnType<PointStore['getState']> = { count: 0 };
    function drawNewPoints(): void {
      const { points, count } = store.getState();
      const first = points === drawn.points ? drawn.count : 0;
      if (first === 0) context.clearRect(0, 0, scales.size.width, scales.size.height);
      for (let index = first; points && index < count; index++) {
        const [x, y] = place(points.x[index]!, points.y[index]!);
        const value = points.color[index]!;
        if (min !== undefined)
          context.fillStyle = Number.isNaN(value) ? unknown : pointColor(theme, fractionBetween(min, max!, value));
        context.fillRect(scales.x(x) - DOT / 2, scales.y(y) - DOT / 2, DOT, DOT);
      }
      drawn = { points, count };
    }
    drawNewPoints();
    return store.subscribe(drawNewPoints);
  }, [store, scales, place, min, max, theme]);

  const [xTitle, yTitle] = titles;
  const axes = useMemo(() => {
    const rings = mode === 'gg' ? ticksBetween(0, Math.min(scales.across[1], scales.up[1]), 4) : [];
    return (
      <Axes scales={scales} titles={[xTitle, yTitle]} label={`${yTitle} against ${xTitle}`}>
        {rings.map((radius) => (
          <circle key={radius} className="ring" cx={scales.x(0)} cy={scales.y(0)} r={scales.x(radius) - scales.x(0)} />
        ))}
      </Axes>
    );
  }, [scales, mode, xTitle, yTitle]);

  function pickNearestPoint({ nativeEvent: { offsetX, offsetY } }: MouseEvent): void {
    const points = (mode === 'track' && comparedPoints()) || store.getState().points;
    let nearest = { distance: CLICK_PIXELS, time: NaN };
    for (let index = 0; points && index < points.time.length; index++) {
      const [x, y] = toPixels(points.x[index]!, points.y[index]!);
      const distance = Math.hypot(x - offsetX, y - offsetY);
      if (distance <= nearest.distance) nearest = { distance, time: points.time[index]! };
    }
    if (!Number.isNaN(nearest.time)) pick(nearest.time);
  }

  const here = now && place(...now);
  // Live, the newest pair may come before the points that widen the axes.
  const isInside = here && isWithin(here[0], scales.across) && isWithin(here[1], scales.up);
  return (
    <div ref={measure} className="chart">
      {axes}
      <canvas
        ref={canvas}
        width={size.width * devicePixelRatio}
        height={size.height * devicePixelRatio}
        style={size}
        onClick={pickNearestPoint}
      />
      {mode === 'track' && <TrackMarks toPixels={toPixels} />}
      {isInside && <span className="here" style={{ left: scales.x(here[0]), top: scales.y(here[1]) }} />}
    </div>
  );
}
