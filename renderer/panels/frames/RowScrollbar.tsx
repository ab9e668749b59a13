import type { PointerEvent } from 'react';
import { clamp } from '../../numbers';

const SMALLEST_THUMB = 0.15;

interface RowScrollbarProps {
  top: number;
  lastTop: number;
  count: number;
  scrollTo: (row: number) => void;
}

export function RowScrollbar({ top, lastTop, count, scrollTo }: RowScrollbarProps) {
  if (lastTop === 0) return null;
  const thumb = Math.max(SMALLEST_THUMB, count / (lastTop + count));

  function follow({ currentTarget, clientY, pointerId, buttons }: PointerEvent) {
    if (buttons !== 1) return;
    currentTarget.setPointerCapture(pointerId);
    const track = currentTarget.getBoundingClientRect();
    scrollTo((((clientY - track.top) / track.height - thumb / 2) / (1 - thumb)) * lastTop);
  }

  return (
    <div className="row-scrollbar" aria-hidden onPointerDown={follow} onPointerMove={follow}>
      <div style={{ height: `${thumb * 100}%`, top: `${clamp(top / lastTop, 0, 1) * (1 - thumb) * 100}%` }} />
    </div>
  );
}
