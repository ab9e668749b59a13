import type { FrameRow } from '../../../shared/api/results';
import { carriesData, Flag } from '../../../shared/can/frame';
import { hex, hexId } from '../../../shared/can/hex';
import { formatCount, formatPerSecond } from '../../components/format';
import { useTimeFormat } from '../../state/time-format';
import { showBits } from '../bits/show-bits';

function marksOf({ flags, name, expectedLength, traffic }: FrameRow) {
  return [
    { text: 'sent', tone: 'accent', applies: flags & Flag.Sent },
    { text: 'error', tone: 'danger', applies: flags & Flag.Error },
    { text: 'unknown', tone: 'warning', applies: name === null },
    { text: 'short', tone: 'danger', applies: expectedLength !== null },
    { text: 'remote', tone: '', applies: flags & Flag.Remote },
    { text: 'FD', tone: '', applies: flags & Flag.Fd },
    { text: 'stale', tone: 'warning', applies: traffic?.stale },
  ].filter((mark) => mark.applies);
}

export function frameId({ id, flags }: FrameRow): string {
  return hexId(id, (flags & Flag.Extended) !== 0);
}

/** Nothing for a frame that Bits does not show: it has only the data that was received. */
export function showBitsOf({ bus, id, flags, data }: FrameRow): (() => void) | undefined {
  if (!carriesData(flags) || flags & Flag.Sent || data.length === 0) return undefined;
  return () => showBits({ bus, id, extended: (flags & Flag.Extended) !== 0 });
}

export function FrameBytes({ row: { flags, data, traffic } }: { row: FrameRow }) {
  if (flags & Flag.Remote) return <span className="muted">asks for {data.length}</span>;
  return (
    <code className="bytes">
      {Array.from(data, (byte, index) => (
        <span key={index}>
          <span data-changed={traffic?.changed[index]}>{hex(byte, 2)}</span>{' '}
        </span>
      ))}
    </code>
  );
}

interface FrameLineProps {
  row: FrameRow;
  selected: boolean;
  atCursor: boolean;
  select: () => void;
}

export function FrameLine({ row, selected, atCursor, select }: FrameLineProps) {
  const formatTime = useTimeFormat();
  const { traffic } = row;
  return (
    // On press, because a live row may be gone before the button comes up.
    <div role="row" aria-selected={selected} aria-current={atCursor} onPointerDown={select}>
      {!traffic && (
        <span role="gridcell" className="number">
          {formatTime(row.time, 6)}
        </span>
      )}
      <span role="gridcell" className="muted">
        {row.bus}
      </span>
      <code role="gridcell">{frameId(row)}</code>
      <span role="gridcell" title={row.name ?? undefined}>
        {marksOf(row).map(({ text, tone }) => (
          <span key={text}>
            <span className={`tag ${tone}`}>{text}</span>{' '}
          </span>
        ))}
        {row.name}
      </span>
      <span role="gridcell">
        <FrameBytes row={row} />
      </span>
      {traffic && (
        <span role="gridcell" className="number">
          {formatCount(traffic.count)}
        </span>
      )}
      {traffic && (
        <span role="gridcell" className="number">
          {formatPerSecond(traffic.perSecond)}
        </span>
      )}
    </div>
  );
}
