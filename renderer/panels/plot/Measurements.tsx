import { useState } from 'react';
import type { Reading } from '../../../shared/api/results';
import type { PlottedSeries } from '../../../shared/plot/lanes';
import { SECOND } from '../../../shared/text/time';
import { formatDifference } from '../../components/format';
import { Headings } from '../../components/Headings';
import { Moment } from '../../components/Moment';
import { Name } from '../../components/Name';
import { useCursor } from '../../state/cursor';
import { useReadings, useStatistics } from '../../state/series';
import { useStatus } from '../../state/status';

const textOf = (reading: Reading | null | undefined) =>
  reading ? reading.text + (reading.stale ? ' (stale)' : '') : '–';

/** What lies between the two cursors. */
export function Measurements({ series, reference }: { series: readonly PlottedSeries[]; reference: number }) {
  const end = useStatus(({ timeline }) => timeline?.end ?? 0);
  const cursor = useCursor(({ at }) => at) ?? end;
  // Going to an extreme keeps the range that it was measured in, until a cursor is moved in another way.
  const [visit, setVisit] = useState<{ cursor: number; reference: number; time: number }>();
  const time = visit?.cursor === cursor && visit.reference === reference ? visit.time : cursor;
  if (visit && (visit.cursor !== cursor || visit.reference !== reference)) setVisit(undefined);
  const range = { from: Math.min(reference, time), to: Math.max(reference, time) };
  const ids = series.map(({ id }) => id);
  const [first, last, statistics] = [
    useReadings(ids, range.from),
    useReadings(ids, range.to),
    useStatistics(ids, range),
  ];
  return (
    <div className="measurements" tabIndex={0}>
      <table className="listed" aria-label="Between the cursors">
        <Headings
          titles={[
            `Δt ${((range.to - range.from) / SECOND).toFixed(3)} s`,
            'From',
            'To',
            'Δ',
            'Min',
            'Max',
            'Mean',
            'Unit',
          ]}
        />
        <tbody>
          {series.map(({ id, unit }) => {
            const [from, to, between] = [first?.get(id), last?.get(id), statistics?.get(id)];
            // The value at the first cursor is of a sample before it, and counts too.
            const held = from && !from.stale ? from : undefined;
            const extreme = (end: 'min' | 'max', isHeldBeyond: boolean) => (
              <Moment
                time={held && isHeldBeyond ? range.from : between?.[`${end}Time`]}
                of={`the ${end}imum of ${id}`}
                onGo={(to) => setVisit({ cursor: to, reference, time })}
              >
                {(held && isHeldBeyond ? held.text : between?.texts[end]) ?? '–'}
              </Moment>
            );
            const min = extreme('min', !between || (held !== undefined && held.value < between.min));
            const max = extreme('max', !between || (held !== undefined && held.value > between.max));
            const mean = between?.texts.mean ?? '–';
            const difference = from && to && !from.stale && !to.stale ? formatDifference(from, to) : '–';
            return (
              <tr key={id}>
                {[id, textOf(from), textOf(to), difference, min, max, mean, unit].map((cell, column) => (
                  <td
                    key={column}
                    className={column === 0 ? 'clipped' : undefined}
                    title={typeof cell === 'string' ? cell : undefined}
                  >
                    {column === 0 ? <Name text={id} among={ids} /> : cell}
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
