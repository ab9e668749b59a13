import { useState } from 'react';
import { LONGEST_STEP_MS, SHORTEST_STEP_MS, VALUE_EXTENSIONS, type ValueFormat } from '../../../shared/api/logs';
import { plural } from '../../../shared/text/plural';
import { Check } from '../../components/Check';
import { holdingWords } from '../../components/search';
import { request } from '../../state/carrier';
import { allPlottedSeries } from '../../state/dock';
import { useKnownSeries } from '../../state/series';
import { ExportForm } from './ExportForm';

const MOST_LISTED = 300;

const LAYOUTS: Record<string, { format: ValueFormat; isResampled?: boolean }> = {
  'CSV, a column for each signal': { format: 'csv', isResampled: true },
  'CSV, a row for each sample': { format: 'csv' },
  Parquet: { format: 'parquet' },
  'JSON Lines': { format: 'jsonl' },
  'SQLite tables': { format: 'sqlite' },
};

function SeriesChooser({
  chosen,
  choose,
}: {
  chosen: ReadonlySet<string>;
  choose: (ids: ReadonlySet<string>) => void;
}) {
  const [filter, setFilter] = useState('');
  const [first] = useState(chosen);
  const all = new Set([...first, ...useKnownSeries().list.map(({ id }) => id)]);
  const ids = holdingWords([...all], filter, String);
  const set = (some: string[], checked: boolean) =>
    choose(new Set(checked ? [...chosen, ...some] : [...chosen].filter((id) => !some.includes(id))));
  return (
    <>
      <div className="row">
        <input
          className="grow"
          aria-label="Search signals to export"
          placeholder="Search"
          value={filter}
          onChange={(event) => setFilter(event.target.value)}
        />
        <button type="button" onClick={() => set(ids, true)}>
          Tick these
        </button>
        <button type="button" onClick={() => set(ids, false)}>
          Untick these
        </button>
      </div>
      <div className="listing" role="group" aria-label="Signals to export">
        {ids.slice(0, MOST_LISTED).map((id) => (
          <Check key={id} label={id} checked={chosen.has(id)} set={(checked) => set([id], checked)} />
        ))}
        {ids.length > MOST_LISTED && <p className="muted">Search to see the other {ids.length - MOST_LISTED}.</p>}
      </div>
    </>
  );
}

export function ValuesTool() {
  const [layout, setLayout] = useState(Object.keys(LAYOUTS)[0]!);
  const [step, setStep] = useState('10');
  const [semicolons, setSemicolons] = useState((0.5).toLocaleString().includes(','));
  const [chosen, setChosen] = useState<ReadonlySet<string>>(() => new Set(allPlottedSeries()));
  const [wantsAll, setWantsAll] = useState(true);
  const { format, isResampled } = LAYOUTS[layout]!;
  const every = isResampled ? Number(step) : undefined;
  const isStepValid = every === undefined || (every >= SHORTEST_STEP_MS && every <= LONGEST_STEP_MS);

  return (
    <ExportForm
      extension={VALUE_EXTENSIONS[format]}
      isReady={isStepValid && (wantsAll || chosen.size > 0)}
      write={(to) =>
        request('exportValues', { ...to, format, every, semicolons, series: wantsAll ? undefined : [...chosen] })
      }
    >
      <div className="row path-field">
        <label className="field grow">
          Format
          <select value={layout} onChange={(event) => setLayout(event.target.value)}>
            {Object.keys(LAYOUTS).map((title) => (
              <option key={title}>{title}</option>
            ))}
          </select>
        </label>
        {isResampled && (
          <label className="field">
            A row every … ms ({SHORTEST_STEP_MS} or more)
            <input aria-invalid={!isStepValid} value={step} onChange={(event) => setStep(event.target.value)} />
          </label>
        )}
      </div>
      {format === 'csv' && <Check label="Semicolons and decimal commas" checked={semicolons} set={setSemicolons} />}
      <label className="field">
        Signals
        <select value={String(wantsAll)} onChange={(event) => setWantsAll(event.target.value === 'true')}>
          <option value="true">All</option>
          <option value="false">Chosen: {plural(chosen.size, 'signal')}</option>
        </select>
      </label>
      {!wantsAll && <SeriesChooser chosen={chosen} choose={setChosen} />}
    </ExportForm>
  );
}
