import type { Reading, Trace } from '../../../shared/api/results';
import type { PlotLane } from '../../../shared/plot/lanes';
import type { PlotSettings } from '../../../shared/workspace/plot-settings';
import { takingSeries } from '../../components/series-drag';
import { Lane, type GridOf } from './Lane';
import type { MoveSeries } from './LaneMenu';
import { Legend } from './Legend';
import type { Picture } from './use-picture';

type Readings = ReadonlyMap<string, Reading | null>;

export interface LanesProps {
  settings: PlotSettings;
  lanes: readonly PlotLane[];
  add: (id: string) => void;
  move: MoveSeries;
  remove: (id: string) => void;
}

interface LaneListProps extends LanesProps {
  picture: Picture;
  columns: number;
  gridOf: GridOf;
  readings: Readings | undefined;
  withoutData: readonly string[];
  /** The same series in another run or lap. */
  overlay: { readonly traces?: ReadonlyMap<string, Trace>; readonly readings?: Readings } | undefined;
}

/** Each lane with its legend. */
export function LaneList({
  settings,
  lanes,
  add,
  move,
  remove,
  picture,
  columns,
  gridOf,
  readings,
  withoutData,
  overlay,
}: LaneListProps) {
  function drop(id: string, lane: PlotLane): void {
    if (!settings.series.includes(id)) add(id);
    else if (!lane.isBands) move(id, lane);
  }
  return lanes.map((lane) => (
    <div key={lane.key} className="lane" data-bands={lane.isBands} {...takingSeries((id) => drop(id, lane))}>
      <Legend {...{ lane, lanes, readings, withoutData, move, remove }} overlaid={overlay?.readings} />
      <Lane {...{ lane, picture, columns, gridOf }} fixed={settings.ranges[lane.name]} overlaid={overlay?.traces} />
    </div>
  ));
}
