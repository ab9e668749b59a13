import { useState } from 'react';
import type { Lap, LapTable } from '../../../shared/api/laps';
import { UserError } from '../../../shared/errors';
import { formatLapTime } from '../../../shared/laps/lap-text';
import { request } from '../../state/carrier';
import { reportFailure } from '../../state/failures';
import { compareWith, stopComparing, useComparison, type ReferenceLap } from '../../state/lap-comparison';
import { useLapSettings } from '../../state/laps';
import { useOtherRuns } from '../../state/other-runs';

const NONE = '';
const THIS_RUN = '.';

const completeLaps = (table: LapTable | null | undefined): Lap[] =>
  table?.laps.filter(({ isComplete }) => isComplete) ?? [];

/** Chooses the run, and then its lap. That starts as the run's best. */
export function ReferenceChoice({ table }: { table: LapTable }) {
  const settings = useLapSettings();
  const reference = useComparison((state) => state.reference);
  const runs = useOtherRuns();
  const [otherTable, setOtherTable] = useState<LapTable | null>();
  const { run } = reference ?? {};
  const laps = completeLaps(run ? otherTable : table);

  /** Timed at this run's lines. */
  async function tableOf({ recording }: NonNullable<ReferenceLap['run']>): Promise<LapTable | null> {
    const lines = { start: table.start ?? undefined, finish: table.finish ?? undefined };
    for (;;) {
      const found = await request('laps', { settings: { ...settings, ...lines, columns: [] }, recording });
      if (!found?.isRough) return String(found?.start) === String(table.start) ? found : null;
    }
  }

  async function chooseRun(chosen: string): Promise<void> {
    if (chosen === NONE) return stopComparing();
    const other = runs.find(({ recording }) => recording === chosen);
    const found = other ? await tableOf(other) : table;
    const number = found?.best ?? completeLaps(found)[0]?.number;
    if (number === undefined) throw new UserError(`${other?.name ?? 'This run'} has no complete lap on this track.`);
    setOtherTable(found);
    compareWith({ number, run: other });
  }

  return (
    <>
      <select
        aria-label="Compare with"
        value={reference ? (run?.recording ?? THIS_RUN) : NONE}
        onChange={(event) => void chooseRun(event.target.value).catch(reportFailure)}
      >
        <option value={NONE}>{reference ? 'Stop comparing' : 'Compare with…'}</option>
        <option value={THIS_RUN}>This run</option>
        {runs.map(({ recording, name }) => (
          <option key={recording} value={recording}>
            {name}
          </option>
        ))}
      </select>
      {reference && (
        <select
          aria-label="Reference lap"
          value={reference.number}
          onChange={(event) => compareWith({ number: Number(event.target.value), run })}
        >
          {!laps.some(({ number }) => number === reference.number) && (
            <option value={reference.number}>Lap {reference.number}</option>
          )}
          {laps.map((lap) => (
            <option key={lap.number} value={lap.number}>
              Lap {lap.number}: {formatLapTime(lap)}
            </option>
          ))}
        </select>
      )}
    </>
  );
}
