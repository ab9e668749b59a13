import { ArrowUpDown } from 'lucide-react';
import { memo } from 'react';
import type { PlotLane } from '../../../shared/plot/lanes';
import { shortName } from '../../components/format';
import { Menu } from '../../components/Menu';

/** Without `lane`, to a new lane. */
export type MoveSeries = (id: string, lane?: PlotLane) => void;

interface LaneMenuProps {
  id: string;
  /** The lane that the series is in. */
  lane: PlotLane;
  lanes: readonly PlotLane[];
  move: MoveSeries;
}

/** Offers the lanes that a series can move to. */
export const LaneMenu = memo(function LaneMenu({ id, lane, lanes, move }: LaneMenuProps) {
  const own = lane.series.length > 1 ? [{ label: 'Move to its own lane', run: () => move(id) }] : [];
  const others = lanes
    .filter((other) => other !== lane && !other.isBands)
    .map((other) => ({
      label: `Move to the lane of ${shortName(other.series[0]!.id)}`,
      title: other.series[0]!.id,
      run: () => move(id, other),
    }));
  if (lane.isBands || own.length + others.length === 0) return null;
  return <Menu icon={ArrowUpDown} label={`Move ${id}`} isInPanel groups={[own, others]} />;
});
