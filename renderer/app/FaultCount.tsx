import { ShieldAlert } from 'lucide-react';
import { useCallback } from 'react';
import { useEpisodes } from '../state/analysis';
import { request } from '../state/carrier';
import { useCursor } from '../state/cursor';
import { showFaults } from '../state/find-panel';
import { useStatus } from '../state/status';
import { SUMMARY_INTERVAL_MS, usePull } from '../state/use-pull';

function Count({ count, names }: { count: number; names: readonly string[] }) {
  return (
    count > 0 && (
      <button
        className="quiet danger"
        aria-label={`Latched faults: ${count}`}
        title={['Latched faults:', ...names, ...(count > names.length ? ['…'] : [])].join('\n')}
        onClick={showFaults}
      >
        <ShieldAlert />
        {count}
      </button>
    )
  );
}

function CountAtCursor() {
  const at = useCursor((cursor) => cursor.at);
  const pull = useCallback(() => request('faults', { at, columns: 1 }), [at]);
  const names = (usePull(pull, SUMMARY_INTERVAL_MS) ?? []).flatMap(({ state, fault }) =>
    state === 'latched' ? fault.name : [],
  );
  return <Count count={names.length} names={names} />;
}

/** The faults that are latched, also once they are acknowledged: in the running capture, or else at a log's cursor. */
export function FaultCount() {
  const { latched, names } = useStatus((status) => status.faults);
  const isOfLog = useStatus(({ recording, timeline }) => !recording && timeline !== null);
  const hasEpisodes = useEpisodes(({ faults, progress }) => progress === 1 && faults.length > 0);
  return isOfLog ? hasEpisodes && <CountAtCursor /> : <Count count={latched} names={names} />;
}
