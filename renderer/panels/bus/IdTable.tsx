import { useVirtualizer } from '@tanstack/react-virtual';
import { useRef } from 'react';
import type { IdHealth } from '../../../shared/api/results';
import { hexId } from '../../../shared/can/hex';
import { formatCount, formatPerSecond } from '../../components/format';
import { Name } from '../../components/Name';
import { showBits } from '../bits/show-bits';

const ROW_HEIGHT = 22;
const HEADINGS = ['ID', 'Message', 'Count', 'Rate', 'Expected ms', 'Period ms', 'Jitter ms'];

export const TONES: Record<IdHealth['verdict'], string> = {
  missing: 'danger',
  'never seen': 'danger',
  'off period': 'warning',
  unknown: 'warning',
  quiet: 'muted',
  fine: 'good',
};

const milliseconds = (value: number | null) => (value === null ? '–' : value.toFixed(value < 100 ? 2 : 0));

function Cells({ bus, row, names }: { bus: string; row: IdHealth; names: readonly string[] }) {
  const { id, extended, name, verdict, isSent, count, perSecond, expectedMs, isSimulatedPeriod, periodMs, jitterMs } =
    row;
  return (
    <>
      <code role="cell">
        {isSent || count === 0 ? (
          hexId(id, extended)
        ) : (
          <button
            className="quiet"
            aria-label={`Show bits of ${hexId(id, extended)}`}
            title="Show bits"
            onClick={() => showBits({ bus, id, extended })}
          >
            {hexId(id, extended)}
          </button>
        )}
      </code>
      <span role="cell" className="row message">
        {isSent && <span className="tag accent">sent</span>}{' '}
        {verdict !== 'fine' && <span className={`tag ${TONES[verdict]}`}>{verdict}</span>}{' '}
        {name && <Name text={name} among={names} />}
      </span>
      <span role="cell">{formatCount(count)}</span>
      <span role="cell">{formatPerSecond(perSecond)}</span>
      <span
        role="cell"
        className="muted"
        title={isSimulatedPeriod ? 'The definitions give a period only for simulation' : undefined}
      >
        {expectedMs === null ? '–' : `${isSimulatedPeriod ? '~' : ''}${expectedMs}`}
      </span>
      <span role="cell">{milliseconds(periodMs)}</span>
      <span role="cell">{milliseconds(jitterMs)}</span>
    </>
  );
}

export function IdTable({ bus, ids }: { bus: string; ids: readonly IdHealth[] }) {
  const scroller = useRef<HTMLDivElement>(null);
  const virtualizer = useVirtualizer({
    count: ids.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 2,
  });
  const names = ids.flatMap(({ name }) => name ?? []);
  return (
    <div ref={scroller} className="ids" role="table" aria-label="IDs" tabIndex={0}>
      <div role="row" className="heading pinned">
        {HEADINGS.map((heading) => (
          <span key={heading} role="columnheader">
            {heading}
          </span>
        ))}
      </div>
      <div role="rowgroup" style={{ height: virtualizer.getTotalSize() }}>
        {virtualizer.getVirtualItems().map(({ index, start }) => (
          <div key={index} role="row" data-odd={index % 2 === 1} style={{ top: start }}>
            <Cells bus={bus} row={ids[index]!} names={names} />
          </div>
        ))}
      </div>
    </div>
  );
}
