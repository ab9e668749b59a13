import type { ReactNode } from 'react';
import { pauseAt } from '../state/cursor';

interface MomentProps {
  /** When the value occurred. Without it, only the text is shown. */
  time: number | undefined;
  /** Such as "the maximum of Speed". */
  of: string;
  onGo?: (time: number) => void;
  children: ReactNode;
}

/** A value that moves the cursor to its time when it is clicked. */
export function Moment({ time, of, onGo, children }: MomentProps) {
  if (time === undefined) return <span>{children}</span>;
  function go(to: number): void {
    onGo?.(to);
    pauseAt(to);
  }
  return (
    <button type="button" className="moment" title={`Go to ${of}`} onClick={() => go(time)}>
      {children}
    </button>
  );
}
