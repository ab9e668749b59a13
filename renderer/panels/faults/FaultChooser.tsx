import { useMemo, useState } from 'react';
import { faultRule, faultSources, guessPriority } from '../../../shared/analysis/fault-signals';
import type { Message } from '../../../shared/catalog/model';
import { MAX_FAULT_SIGNALS, PRIORITIES, type FaultSignal, type Priority } from '../../../shared/workspace/workspace';
import { Headings } from '../../components/Headings';
import { holdingWords } from '../../components/search';
import { SearchField } from '../../components/SearchField';
import { reportFailure } from '../../state/failures';
import { editWorkspace, useWorkspace } from '../../state/workspace';

const MAX_LISTED = 500;
const HEADINGS = ['Signal', 'Latched while it is', 'Priority'];

/** Adds those that are not watched yet. */
export function watchFaults(signals: readonly FaultSignal[]): void {
  const own = useWorkspace.getState().faults;
  const known = new Set(own.map(({ series }) => series));
  const faults = [...own, ...signals.filter(({ series }) => !known.has(series))];
  if (faults.length <= MAX_FAULT_SIGNALS) return editWorkspace({ faults });
  reportFailure(`A workspace watches ${MAX_FAULT_SIGNALS} fault signals at most. Search for fewer, and watch those.`);
}

interface FaultChooserProps {
  messages: readonly Message[];
  offered: readonly FaultSignal[];
  close: () => void;
}

/** Lists the signals that are named like faults. A search finds any other flag or state too. */
export function FaultChooser({ messages, offered, close }: FaultChooserProps) {
  const chosen = useWorkspace((workspace) => workspace.faults);
  const [search, setSearch] = useState('');
  // A row stays in its place when its tick is taken away.
  const [chosenAtStart] = useState(chosen);
  const sources = useMemo(() => new Map(faultSources(messages).map((source) => [source.series, source])), [messages]);
  const priorities = new Map(chosen.map(({ series, priority }) => [series, priority]));
  const usual = [...offered, ...chosenAtStart, ...chosen].map(({ series }) => series);
  const all = search.trim()
    ? holdingWords([...new Set([...usual, ...sources.keys()])], search, String)
    : [...new Set(usual)];

  const watch = (paths: readonly string[]) =>
    watchFaults(paths.map((series) => ({ series, priority: guessPriority(series) })));
  const drop = (paths: readonly string[]) =>
    editWorkspace({ faults: chosen.filter(({ series }) => !paths.includes(series)) });
  const setPriority = (path: string, priority: Priority) =>
    editWorkspace({ faults: chosen.map((signal) => (signal.series === path ? { ...signal, priority } : signal)) });

  return (
    <>
      <div className="toolbar">
        <SearchField
          label="Search flags and states"
          placeholder="Search all flags and states"
          value={search}
          set={setSearch}
        />
        <button onClick={() => watch(all)}>Watch these {all.length}</button>
        <button onClick={() => drop(all)}>Watch none of these</button>
        <button className="primary" onClick={close}>
          Done
        </button>
      </div>
      <div className="scrolled" tabIndex={0}>
        <table className="listed choices-of-faults" aria-label="Fault signals">
          <Headings titles={HEADINGS} />
          <tbody>
            {all.slice(0, MAX_LISTED).map((series) => {
              const source = sources.get(series);
              const priority = priorities.get(series);
              return (
                <tr key={series}>
                  <td>
                    <label className="row">
                      <input
                        type="checkbox"
                        checked={priority !== undefined}
                        onChange={({ target }) => (target.checked ? watch : drop)([series])}
                      />
                      {series}
                    </label>
                  </td>
                  <td className={source ? 'muted' : 'danger'}>
                    {source ? faultRule(source).text : 'The definitions have no such flag or state.'}
                  </td>
                  <td>
                    {priority && (
                      <select
                        aria-label={`Priority of ${series}`}
                        value={priority}
                        onChange={({ target }) => setPriority(series, target.value as Priority)}
                      >
                        {PRIORITIES.map((name) => (
                          <option key={name}>{name}</option>
                        ))}
                      </select>
                    )}
                  </td>
                </tr>
              );
            })}
          </tbody>
        </table>
        {all.length === 0 && <p className="toolbar muted">Type words of a flag’s or a state’s name.</p>}
        {all.length > MAX_LISTED && <p className="toolbar muted">{all.length - MAX_LISTED} more. Type another word.</p>}
      </div>
    </>
  );
}
