import { useState } from 'react';
import type { BusReport } from '../../shared/api/results';
import { hintFor, type Hint } from '../../shared/series/hints';
import { Banner } from '../components/Banner';
import { useBusReports } from '../state/definitions';
import { showDefinitions } from '../state/dock';
import { act } from '../state/failures';
import { useStatus } from '../state/status';

const MOST_HINTS = 3;
const MOST_CHOICES = 6;

function BrokenEditNotice() {
  const edit = useStatus((status) => status.definitions?.brokenEdit);
  if (!edit) return null;
  return (
    <Banner text={`The saved definitions are broken, so the last good ones stay. ${edit.reason}`}>
      {edit.problems.length > 0 && <button onClick={() => showDefinitions('problems')}>Show problems</button>}
      {edit.isUsable && <button onClick={() => act('acceptEdit', {})}>Use them anyway</button>}
    </Banner>
  );
}

function ConflictNotice({ dismiss }: { dismiss: () => void }) {
  const stored = useStatus((status) => status.timeline?.stored);
  if (!stored?.conflicts) return null;
  const isOwn = stored.inUse !== 'disk';
  const inUse = isOwn ? 'Its own are in use.' : 'Those on disk are in use, so values may be wrong.';
  return (
    <Banner
      severity={isOwn ? 'info' : 'warning'}
      text={`The definitions on disk differ from this recording’s: ${stored.conflicts}. ${inUse}`}
      dismiss={dismiss}
    >
      <button onClick={() => showDefinitions('files')}>Compare</button>
      <button onClick={() => act('decodeWith', { source: isOwn ? 'disk' : 'newest' })}>
        {isOwn ? 'Use those on disk' : 'Use its own'}
      </button>
    </Banner>
  );
}

function DriftNotice({ dismiss }: { dismiss: () => void }) {
  const stored = useStatus((status) => status.timeline?.stored);
  if (!stored?.drift || stored.inUse !== 'newest') return null;
  return (
    <Banner
      severity="warning"
      text={`The definitions changed during this run: ${stored.drift}. The newest decode all of it.`}
      dismiss={dismiss}
    >
      <button title="The car was reflashed during the run" onClick={() => act('decodeWith', { source: 'as-loaded' })}>
        Use each as loaded
      </button>
      <button title="The car kept its firmware" onClick={() => act('decodeWith', { source: 'first' })}>
        Use the first
      </button>
    </Banner>
  );
}

function HintNotice({ report, hint, dismiss }: { report: BusReport; hint: Hint; dismiss: () => void }) {
  const { name, choices, suggestion } = report;
  const offered =
    choices.length > 0 && choices.length <= MOST_CHOICES ? choices : suggestion === null ? [] : [suggestion];
  return (
    <Banner severity="warning" text={hint.text} dismiss={dismiss}>
      {offered.map((bus) => (
        <button
          key={bus}
          className={bus === suggestion ? 'primary' : undefined}
          aria-label={`Decode ${name} as ${bus}`}
          onClick={() => act('bind', { bus: name, to: [bus] })}
        >
          {offered.length > 1 ? bus : `Decode as ${bus}`}
        </button>
      ))}
      <button onClick={() => showDefinitions('buses')}>Buses</button>
    </Banner>
  );
}

/** What is dismissed stays away until the recording or its decoding changes. */
function TimelineNotices() {
  const [dismissed, setDismissed] = useState<readonly string[]>([]);
  const dismiss = (key: string) => () => setDismissed([...dismissed, key]);
  const hints = useBusReports(null).flatMap((report) => {
    const hint = hintFor(report);
    const key = `${hint?.kind} ${report.name}`;
    return hint && !dismissed.includes(key) ? { key, report, hint } : [];
  });
  return (
    <>
      {!dismissed.includes('conflicts') && <ConflictNotice dismiss={dismiss('conflicts')} />}
      {!dismissed.includes('drift') && <DriftNotice dismiss={dismiss('drift')} />}
      {hints.slice(0, MOST_HINTS).map(({ key, report, hint }) => (
        <HintNotice key={key} report={report} hint={hint} dismiss={dismiss(key)} />
      ))}
    </>
  );
}

export function DefinitionNotices() {
  const version = useStatus((status) => status.timeline?.version);
  return (
    <>
      <BrokenEditNotice />
      {version !== undefined && <TimelineNotices key={version} />}
    </>
  );
}
