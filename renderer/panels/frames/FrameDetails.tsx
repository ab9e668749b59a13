import { Binary, X } from 'lucide-react';
import type { FrameRow } from '../../../shared/api/results';
import { IconButton } from '../../components/IconButton';
import { pauseAt } from '../../state/cursor';
import { useTimeFormat } from '../../state/time-format';
import { FrameBytes, frameId, showBitsOf } from './FrameLine';

export function FrameDetails({ row, close }: { row: FrameRow; close: () => void }) {
  const formatTime = useTimeFormat();
  const showBits = showBitsOf(row);
  return (
    <aside className="frame-details" aria-label="Decoded values">
      <div className="row">
        <code>{frameId(row)}</code>
        <strong className="grow clipped">{row.name ?? 'Unknown frame'}</strong>
        <IconButton icon={X} label="Close decoded values" onClick={close} />
      </div>
      <FrameBytes row={row} />
      {row.name === null && <p className="muted">No loaded definition has this ID.</p>}
      {showBits && (
        <button onClick={showBits}>
          <Binary />
          Show bits
        </button>
      )}
      {row.expectedLength !== null && (
        <p className="danger">
          It has {row.data.length} of the {row.expectedLength} bytes that its message needs.
        </p>
      )}
      <ul>
        {row.values.map(({ name, text, unit }, index) => (
          <li key={index} className="row">
            <span className="grow">{name}</span>{' '}
            <span className="reading">
              <span className="value">{text}</span> <span className="unit">{unit}</span>
            </span>
          </li>
        ))}
      </ul>
      <button onClick={() => pauseAt(row.time)}>Go to {formatTime(row.time, 3)}</button>
    </aside>
  );
}
