import { useState, type ReactNode } from 'react';
import { cursorTime, useCursor } from '../../state/cursor';
import { useLaps } from '../../state/laps';
import { useStatus } from '../../state/status';
import { useTimeFormat } from '../../state/time-format';
import type { TimeRange } from '../../state/time-range';
import { OutputForm } from './OutputForm';

interface ExportFormProps {
  extension: string;
  isReady?: boolean;
  isOfWholeRun?: boolean;
  write: (to: { path: string; replace: boolean; range?: TimeRange }) => Promise<void>;
  children: ReactNode;
}

function namedRanges(): [name: string, range: TimeRange][] {
  const { view, loop, reference } = useCursor.getState();
  const time = cursorTime();
  const between = reference !== null && { from: Math.min(reference, time), to: Math.max(reference, time) };
  const laps = (useLaps.getState().table?.laps ?? []).filter(({ isComplete }) => isComplete);
  return Object.entries({
    Visible: view,
    ...(between && { 'Between the cursors': between }),
    ...(loop && { Loop: loop }),
    ...Object.fromEntries(laps.map(({ number, start, end }) => [`Lap ${number}`, { from: start, to: end }])),
  });
}

/** What exports of the timeline share: the range, and the file. */
export function ExportForm({ write, isOfWholeRun, children, ...form }: ExportFormProps) {
  const title = useStatus((status) => status.timeline?.title);
  // As they were when the dialog opened, since a live view moves on.
  const [ranges] = useState(namedRanges);
  const format = useTimeFormat();
  const [rangeName, setRangeName] = useState('all');
  if (title === undefined) return <p className="muted">There is nothing to export. Open a log, or add a link.</p>;

  return (
    <OutputForm
      {...form}
      action="Export"
      stem={`~/${title.replace(/\.\w{1,7}(?:\.gz)?$/, '')}`}
      write={(to) => write({ ...to, range: ranges.find(([name]) => name === rangeName)?.[1] })}
    >
      {children}
      {!isOfWholeRun && (
        <label className="field">
          Range
          <select value={rangeName} onChange={(event) => setRangeName(event.target.value)}>
            <option value="all">All of {title}</option>
            {ranges.map(([name, { from, to }]) => (
              <option key={name} value={name}>
                {name}: {format(from, 3)} to {format(to, 3)}
              </option>
            ))}
          </select>
        </label>
      )}
    </OutputForm>
  );
}
