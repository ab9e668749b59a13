import { useRef, useState, type KeyboardEvent, type MouseEvent, type PointerEvent, type WheelEvent } from 'react';
import { runKeyAction } from '../../components/key-actions';
import { clamp } from '../../numbers';
import { cursorTime, fitAll, pauseAt, seek, showRange, useCursor, zoomView } from '../../state/cursor';
import { fractionAt, panned, timeAt, within, zoomed, type TimeRange } from '../../state/time-range';
import { LEFT_MARGIN } from './time-labels';

const DRAG_THRESHOLD = 4;
const ZOOM_PER_WHEEL_PIXEL = 1.002;

export function zoomAtCursor(factor: number): void {
  zoomView(factor, clamp(fractionAt(useCursor.getState().view, cursorTime()), 0, 1));
}

function onKeyDown(event: KeyboardEvent): void {
  const isInMenu = event.target instanceof Element && event.target.closest('[role=menu]') !== null;
  if (event.ctrlKey || event.metaKey || isInMenu) return;
  const { view } = useCursor.getState();
  const step = (direction: number) =>
    event.shiftKey
      ? showRange(panned(view, direction / 5))
      : pauseAt(cursorTime() + (direction * (view.to - view.from)) / 100);
  runKeyAction(event, {
    ArrowLeft: () => step(-1),
    ArrowRight: () => step(1),
    '+': () => zoomAtCursor(0.5),
    '=': () => zoomAtCursor(0.5),
    '-': () => zoomAtCursor(2),
    f: fitAll,
    Home: () => pauseAt(-Infinity),
    End: () => seek(null),
  });
}

/** How lanes that are not drawn against time map to it. */
interface TimeScale {
  readonly range: TimeRange;
  /** The range stays inside these. */
  readonly bounds: TimeRange;
  readonly timeOf: (fraction: number) => number;
}

/** Handlers for lanes whose data is `width` pixels wide, and the fraction of it that the pointer is at. */
export function useGestures(width: number, scale?: TimeScale) {
  const [hover, setHover] = useState<number | null>(null);
  const drag = useRef<{ x: number; view: TimeRange; moved: boolean }>(null);
  const fractionOf = ({ clientX, currentTarget }: MouseEvent) =>
    clamp((clientX - currentTarget.getBoundingClientRect().left - LEFT_MARGIN) / width, 0, 1);
  const isOnCanvas = ({ target }: MouseEvent) =>
    target instanceof Element && target.matches('.canvas, .canvas *, .time-axis');

  function show(range: TimeRange): void {
    if (!scale) return showRange(range);
    const { from, to } = within(range, scale.bounds);
    showRange({ from, to: Math.min(to, scale.bounds.to) });
  }

  const handlers = {
    onKeyDown,
    onWheel(event: WheelEvent) {
      if (!isOnCanvas(event)) return;
      const factor = ZOOM_PER_WHEEL_PIXEL ** event.deltaY;
      if (scale) show(zoomed(scale.range, factor, fractionAt(scale.range, scale.timeOf(fractionOf(event)))));
      else zoomView(factor, fractionOf(event));
    },
    onPointerDown(event: PointerEvent) {
      if (event.button !== 0 || !isOnCanvas(event)) return;
      event.currentTarget.setPointerCapture(event.pointerId);
      drag.current = { x: event.clientX, view: scale?.range ?? useCursor.getState().view, moved: false };
    },
    onPointerMove(event: PointerEvent) {
      setHover(isOnCanvas(event) ? fractionOf(event) : null);
      if (!drag.current) return;
      const distance = drag.current.x - event.clientX;
      drag.current.moved ||= Math.abs(distance) > DRAG_THRESHOLD;
      if (drag.current.moved) show(panned(drag.current.view, distance / width));
    },
    onPointerUp(event: PointerEvent) {
      if (drag.current?.moved !== false) return;
      const time = scale?.timeOf(fractionOf(event)) ?? timeAt(drag.current.view, fractionOf(event));
      if (event.shiftKey) useCursor.setState({ reference: time });
      else pauseAt(time);
    },
    onLostPointerCapture: () => (drag.current = null),
    onPointerLeave: () => setHover(null),
  };
  return { hover, handlers };
}
