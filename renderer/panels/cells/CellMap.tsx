import { useMemo } from 'react';
import { briefNames, cellGrid, type Cell } from '../../../shared/analysis/cell-grid';
import type { Reading } from '../../../shared/api/results';
import { formatDifference } from '../../components/format';
import { heat, HeatScale } from '../../components/heat';
import { moveFocus } from '../../components/move-focus';
import { fractionBetween } from '../../numbers';
import { plotSeries } from '../../state/dock';
import { useReadings } from '../../state/series';

interface CellMapProps {
  members: readonly string[];
  unit: string;
  /** The series that the definitions' `sim` rules allow. */
  simulated: ReadonlySet<string>;
}

export function CellMap({ members, unit, simulated }: CellMapProps) {
  const { cells, table } = useMemo(() => cellGrid(members, simulated), [members, simulated]);
  const labels = useMemo(() => (table ? [] : briefNames(cells.map(({ name }) => name))), [cells, table]);
  const readings = useReadings(cells.map(({ id }) => id));
  const known = cells.flatMap((cell): (Cell & Reading)[] => {
    const reading = readings?.get(cell.id);
    return reading && Number.isFinite(reading.value) ? [{ ...cell, ...reading }] : [];
  });
  known.sort((a, b) => a.value - b.value);
  const valued = known.filter(({ stale }) => !stale);
  const [lowest, highest] = [valued[0], valued.at(-1)];
  // The hottest cell may be one that has gone silent.
  const staleExtremes = [...new Set([known[0], known.at(-1)])].filter((cell) => cell?.stale);
  const missing = readings ? cells.length - valued.length : 0;

  function drawn({ id }: Cell, label?: string) {
    const reading = readings?.get(id);
    const isValued = lowest && highest && reading && !reading.stale && Number.isFinite(reading.value);
    const extreme =
      lowest?.value === highest?.value
        ? undefined
        : id === lowest?.id
          ? 'lowest'
          : id === highest?.id
            ? 'highest'
            : undefined;
    const told = reading ? `${reading.text} ${unit}${reading.stale ? ', stale' : ''}` : 'missing';
    return (
      <button
        key={id}
        className="cell"
        aria-label={`${id}: ${told}`}
        title={`${id}: ${told}. Click to plot it.`}
        tabIndex={id === cells[0]!.id ? 0 : -1}
        data-extreme={extreme}
        data-missing={!isValued}
        style={isValued ? heat(fractionBetween(lowest.value, highest.value, reading.value)) : undefined}
        onClick={() => plotSeries(id)}
      >
        {label && <small className="clipped">{label}</small>}
        {reading?.stale ? <s>{reading.text}</s> : (reading?.text ?? '?')}
      </button>
    );
  }
  const extreme = (title: string, cell: typeof lowest) => (
    <span>
      {title} <strong>{cell ? `${cell.text} ${unit}` : '–'}</strong> <span className="muted">{cell?.name}</span>{' '}
    </span>
  );

  return (
    <>
      <p className="facts" role="group" aria-label="Summary">
        {extreme('▼ Lowest', lowest)}
        {extreme('▲ Highest', highest)}
        <span>
          Spread <strong>{lowest && highest ? `${formatDifference(lowest, highest)} ${unit}` : '–'}</strong>{' '}
        </span>
        <span className={missing > 0 ? 'tag danger' : 'muted'}>
          {missing} of {cells.length} missing
        </span>
        {staleExtremes.map((cell) => (
          <span key={cell!.id} className="tag warning">
            stale {cell!.text} at {cell!.name}
          </span>
        ))}
        {lowest && highest && <HeatScale from={lowest.text} to={highest.text} />}
      </p>
      <div className="map" onKeyDown={moveFocus}>
        {table ? (
          <div
            className="table"
            style={{ gridTemplateColumns: `auto repeat(${table.columns.length}, minmax(max-content, 1fr))` }}
          >
            <span />
            {table.columns.map((column) => (
              <small key={column}>{column}</small>
            ))}
            {table.rows.flatMap(({ name, cells: inRow }, row) => [
              <small key={row}>{name}</small>,
              ...inRow.map((cell, column) => (cell ? drawn(cell) : <span key={`${row} ${column}`} />)),
            ])}
          </div>
        ) : (
          <div className="list">{cells.map((cell, place) => drawn(cell, labels[place]))}</div>
        )}
      </div>
    </>
  );
}
