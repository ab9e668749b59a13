import { GitCompareArrows, X } from 'lucide-react';
import { useEffect, useRef } from 'react';
import type { LapTable } from '../../../shared/api/laps';
import { lapCells, lapHeadings } from '../../../shared/laps/lap-text';
import { MEASURE_TITLES } from '../../../shared/laps/measures';
import { shortName, withUnit } from '../../components/format';
import { IconButton } from '../../components/IconButton';
import { useCursor } from '../../state/cursor';
import { compareWith, stopComparing, useComparison } from '../../state/lap-comparison';
import { changeLapSettings, showLap, useLapSettings } from '../../state/laps';

/** Lap, time and gap come before the sectors. */
const FIRST_SECTOR_CELL = 3;

function ColumnHeadings({ table }: { table: LapTable }) {
  const { columns } = useLapSettings();
  return table.columns.map(({ title, unit }, place) => {
    const { measure, series } = columns[place] ?? { measure: 'energy', series: '' };
    const remove = () => changeLapSettings({ columns: columns.toSpliced(place, 1) }, `remove the column ${title}`);
    return (
      <th key={place} className="pinned" title={title}>
        {withUnit(measure === 'energy' ? title : `${MEASURE_TITLES[measure]} ${shortName(series)}`, unit)}
        <IconButton icon={X} label={`Remove the column ${title}`} onClick={remove} />
      </th>
    );
  });
}

export function LapRows({ table }: { table: LapTable }) {
  const { laps, best, sectorCount } = table;
  const shown = useCursor(({ at }) => laps.findLast(({ start }) => start <= (at ?? Infinity))?.number);
  const reference = useComparison((state) => (state.reference?.run ? undefined : state.reference?.number));
  const timed = laps.filter(({ kind }) => kind === 'timed');
  const bestSectors = Array.from({ length: sectorCount }, (_, sector) =>
    Math.min(...timed.map(({ sectors }) => sectors[sector] ?? Infinity)),
  );
  const shownRow = useRef<HTMLTableRowElement>(null);
  useEffect(() => shownRow.current?.scrollIntoView({ block: 'nearest' }), [shown]);

  return (
    <div className="scrolled" tabIndex={0}>
      <table className="listed" aria-label="Lap times">
        <thead>
          <tr>
            <th className="pinned">Ref.</th>
            {lapHeadings({ ...table, columns: [] }).map((title) => (
              <th key={title} className="pinned">
                {title}
              </th>
            ))}
            <ColumnHeadings table={table} />
          </tr>
        </thead>
        <tbody>
          {laps.map((lap) => {
            const { number } = lap;
            const [, ...cells] = lapCells(lap, table);
            const isBestSector = (cell: number): boolean => {
              const sector = cell + 1 - FIRST_SECTOR_CELL;
              return lap.kind === 'timed' && sector in bestSectors && lap.sectors[sector] === bestSectors[sector];
            };
            return (
              <tr
                key={number}
                ref={number === shown ? shownRow : undefined}
                aria-current={number === shown}
                data-kind={number === best ? 'best' : lap.kind}
                onClick={() => showLap(lap)}
              >
                <td onClick={(event) => event.stopPropagation()}>
                  {lap.isComplete && (
                    <IconButton
                      icon={GitCompareArrows}
                      label={`Compare with lap ${number}`}
                      aria-pressed={number === reference}
                      onClick={() => (number === reference ? stopComparing() : compareWith({ number }))}
                    />
                  )}
                </td>
                <td>
                  <button className="quiet" aria-label={`Show lap ${number}`}>
                    {number}
                  </button>
                </td>
                {cells.map((text, cell) => (
                  <td key={cell}>
                    {isBestSector(cell) ? <mark title="The best time in this sector">{text}</mark> : text}
                  </td>
                ))}
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}
