import { X } from 'lucide-react';
import { memo } from 'react';
import type { Reading } from '../../../shared/api/results';
import type { PlotLane } from '../../../shared/plot/lanes';
import { IconButton } from '../../components/IconButton';
import { MissingTag } from '../../components/MissingTag';
import { Name } from '../../components/Name';
import { ReadingText } from '../../components/ReadingText';
import { givingSeries } from '../../components/series-drag';
import { LaneMenu, type MoveSeries } from './LaneMenu';

type Readings = ReadonlyMap<string, Reading | null> | undefined;

interface LegendProps {
  lane: PlotLane;
  lanes: readonly PlotLane[];
  readings: Readings;
  overlaid: Readings;
  /** The series that have nothing to draw. */
  withoutData: readonly string[];
  move: MoveSeries;
  remove: (id: string) => void;
}

export const Legend = memo(function Legend({
  lane,
  lanes,
  readings,
  overlaid,
  withoutData,
  move,
  remove,
}: LegendProps) {
  return (
    <ul className="legend">
      {lane.series.map(({ id, color, unit }) => (
        <li key={id} className="row" aria-label={id} {...givingSeries(id)}>
          {!lane.isBands && <span className="swatch" style={{ color: `var(--series-${color})` }} />}
          <Name text={id} among={lanes.flatMap(({ series }) => series.map((other) => other.id))} />{' '}
          <MissingTag id={id} hasNoData={withoutData.includes(id) && !readings?.get(id)} />
          <ReadingText reading={readings?.get(id)} unit={unit} />
          {overlaid && (
            <>
              <span className="swatch overlaid" title="Overlay" style={{ color: `var(--series-${color})` }} />{' '}
              <ReadingText reading={overlaid.get(id)} unit={unit} />
            </>
          )}
          <LaneMenu {...{ id, lane, lanes, move }} />
          <IconButton icon={X} label={`Remove ${id}`} onClick={() => remove(id)} />
        </li>
      ))}
    </ul>
  );
});
