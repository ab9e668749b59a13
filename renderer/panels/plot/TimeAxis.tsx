import type { ReactNode, Ref } from 'react';
import { cursorLabels, LEFT_MARGIN, tickLabels, type Axis, type Cursor } from './time-labels';

interface TimeAxisProps {
  axis: Axis;
  /** Those in the range. */
  cursors: readonly Cursor[];
  /** Marks, placed as fractions of the range. */
  children: ReactNode;
  /** Of the element that holds all labels and marks. */
  slidingRef: Ref<HTMLDivElement>;
}

/** Apart from the lanes, so that it stays in view while they scroll. */
export function TimeAxis({ axis, cursors, children, slidingRef }: TimeAxisProps) {
  const ofCursors = cursorLabels(axis, cursors);
  return (
    <div className="time-axis">
      <div ref={slidingRef} className="over" style={{ left: LEFT_MARGIN, width: axis.columns }}>
        {children}
        {tickLabels(axis, ofCursors).map(({ text, left, width }, place) => (
          <span key={place} className="time" style={{ left, width }}>
            {text}
          </span>
        ))}
        {ofCursors.map(({ kind, text, left, width }) => (
          <span key={kind} className={`time rule-label ${kind}`} style={{ left, width }}>
            {text}
          </span>
        ))}
      </div>
    </div>
  );
}
