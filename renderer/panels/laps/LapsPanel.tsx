import { SlidersHorizontal } from 'lucide-react';
import { useEffect, useState } from 'react';
import type { LapTable } from '../../../shared/api/laps';
import { formatGap, formatLapTime, noteOnEstimates } from '../../../shared/laps/lap-text';
import { Empty } from '../../components/Empty';
import { IconButton } from '../../components/IconButton';
import { LineMenu } from '../../components/LineMenu';
import { changeLapSettings, useLaps, useLapSettings } from '../../state/laps';
import { ComparisonSummary } from './ComparisonSummary';
import { LapOptions } from './LapOptions';
import { LapRows } from './LapRows';
import { ReferenceChoice } from './ReferenceChoice';
import './laps.css';

function CurrentLap({ table }: { table: LapTable }) {
  const lap = table.laps.find(({ kind }) => kind === 'current');
  if (!lap) return null;
  return (
    <p className="current-lap" role="group" aria-label="Current lap">
      <span className="muted">Lap {lap.number}</span> <strong>{formatLapTime(lap)}</strong>{' '}
      {lap.liveGap !== undefined && (
        <>
          <strong data-is-losing={lap.liveGap > 0}>{formatGap(lap.liveGap, 2)}</strong>{' '}
          <span className="muted">to the best lap at this spot</span>
        </>
      )}
    </p>
  );
}

export function LapsPanel() {
  const table = useLaps((laps) => laps.table);
  const settings = useLapSettings();
  const [isSettingUp, setIsSettingUp] = useState(false);
  useEffect(() => {
    const count = (change: number) => useLaps.setState(({ panels }) => ({ panels: panels + change }));
    count(1);
    return () => count(-1);
  }, []);
  const hasLaps = table !== undefined && table.laps.length > 0;
  const energy = settings.columns.some(({ measure }) => measure === 'energy') ? undefined : table?.energyColumn;
  const note = hasLaps && (table.advice ?? noteOnEstimates(table));

  return (
    <section className="panel laps" aria-label="Laps">
      <div className="row tools">
        {hasLaps && <ReferenceChoice table={table} />}
        <span className="grow" />
        {hasLaps && energy && (
          <button
            onClick={() => changeLapSettings({ columns: [...settings.columns, energy] }, 'add the energy column')}
          >
            Add energy
          </button>
        )}
        <LineMenu text="Start line" />
        <IconButton
          icon={SlidersHorizontal}
          label="Lap settings"
          aria-pressed={isSettingUp}
          onClick={() => setIsSettingUp(!isSettingUp)}
        />
      </div>
      {isSettingUp && <LapOptions />}
      {hasLaps ? (
        <>
          <CurrentLap table={table} />
          <ComparisonSummary />
          <LapRows table={table} />
          {note && <p className="facts muted">{note}</p>}
        </>
      ) : (
        <Empty>
          {table?.isRough
            ? 'Looking for laps…'
            : (table?.advice ?? 'Laps appear once a log has opened, or a link is recording.')}
        </Empty>
      )}
    </section>
  );
}
