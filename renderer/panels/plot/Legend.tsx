import { X } from 'lucide-react';
import { IconButton } from '../../components/IconButton';
import { ReadingText } from '../../components/ReadingText';
import type { Reading } from '../../../shared/api/results';
import type { PlotLane } from './group-by-unit';

interface LegendProps {
  lane: PlotLane;
  readings: ReadonlyMap<string, Reading | null> | undefined;
  remove: (id: string) => void;
}

export function Legend({ lane, readings, remove }: LegendProps) {
  return (
    <ul className="legend">
      {lane.series.map(({ id, color }) => (
        <li key={id} className="row" aria-label={id}>
          <span className="swatch" style={{ background: `var(${color})` }} />
          <span className="clipped">{id}</span> <ReadingText reading={readings?.get(id)} unit={lane.unit} />
          <IconButton icon={X} label={`Remove ${id}`} onClick={() => remove(id)} />
        </li>
      ))}
    </ul>
  );
}
