import type { PlotLane } from '../../../shared/plot/lanes';
import { SECOND } from '../../../shared/text/time';
import type { PlotSettings } from '../../../shared/workspace/plot-settings';
import { shortName } from '../../components/format';
import { NumberField } from '../../components/NumberField';
import { SeriesField } from '../../components/SeriesField';
import { cursorTime, useCursor } from '../../state/cursor';
import { useOtherRuns } from '../../state/other-runs';

interface OptionsProps {
  settings: PlotSettings;
  change: (changes: Partial<PlotSettings>) => void;
}

const [NONE, THIS_RUN] = ['', '.'];

function OverlayOptions({ settings: { overlay }, change }: OptionsProps) {
  const runs = useOtherRuns();
  const reference = useCursor((cursor) => cursor.reference);
  const { recording, offset = 0 } = overlay ?? {};
  const isListed = recording === undefined || runs.some((run) => run.recording === recording);
  const choose = (run: string) =>
    change({ overlay: run === NONE ? undefined : { recording: run === THIS_RUN ? undefined : run, offset } });
  const shift = (seconds = 0) => change({ overlay: { recording, offset: seconds } });
  return (
    <div className="row">
      <label className="field overlay">
        Overlay
        <select value={overlay ? (recording ?? THIS_RUN) : NONE} onChange={(event) => choose(event.target.value)}>
          <option value={NONE}>None</option>
          <option value={THIS_RUN}>Another lap of this run</option>
          {!isListed && <option>{recording}</option>}
          {runs.map((run) => (
            <option key={run.recording} value={run.recording}>
              {run.name}
            </option>
          ))}
        </select>
      </label>
      {overlay && <NumberField label="Time offset (s)" value={offset} set={shift} />}
      {overlay && reference !== null && (
        <button
          title="Moves what lies at the second cursor to the first"
          onClick={() => shift(Number(((cursorTime() - reference) / SECOND + (recording ? offset : 0)).toFixed(6)))}
        >
          Align cursors
        </button>
      )}
    </div>
  );
}

function titleOf({ name, series }: PlotLane): string {
  return series.some(({ unit }) => unit === name) ? name || 'No unit' : shortName(series[0]!.id);
}

export function PlotOptions({
  lanes,
  add,
  takesFocus,
  ...props
}: OptionsProps & { lanes: readonly PlotLane[]; takesFocus: boolean; add: (id: string) => void }) {
  const { ranges } = props.settings;
  const scaled = lanes.filter(({ isBands }) => !isBands);
  return (
    <div className="options-row" role="group" aria-label="Plot options">
      <SeriesField label="Add a signal" choose={add} autoFocus={takesFocus} />
      {scaled.map((lane) => (
        <div key={lane.key} className="row">
          {(['min', 'max'] as const).map((end) => (
            <NumberField
              key={end}
              label={`${titleOf(lane)} ${end}`}
              placeholder="auto"
              value={ranges[lane.name]?.[end]}
              set={(value) =>
                props.change({ ranges: { ...ranges, [lane.name]: { ...ranges[lane.name], [end]: value } } })
              }
            />
          ))}
        </div>
      ))}
      <OverlayOptions {...props} />
    </div>
  );
}
