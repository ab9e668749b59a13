import { useMemo, useState } from 'react';
import type { BusReport } from '../../shared/api/results';
import { formatPosition, mostSeriousFirst, type Diagnostic } from '../../shared/catalog/diagnostic';
import { hintFor, type Hint } from '../../shared/monitor/hints';
import { plural } from '../../shared/text/plural';
import { Banner } from '../components/Banner';
import { fileName } from '../components/format';
import { EncodingChoice } from '../panels/definitions/EncodingChoice';
import { useBusReports, useShownDefinitions } from '../state/definitions';
import { act } from '../state/failures';
import { showDefinitionsOnAnyTab } from '../state/find-panel';
import { useStatus } from '../state/status';

const MOST_HINTS = 3;
const MOST_CHOICES = 6;

/** Lines move with each edit, so they are no part of it. */
const keyOf = ({ file, message }: Diagnostic): string => `${file} ${message}`;

function BrokenEditNotice() {
  const edit = useStatus((status) => status.definitions?.brokenEdit);
  if (!edit) return null;
  return (
    <Banner text={`The saved definitions are broken, so the last good ones stay. ${edit.reason}`}>
      {edit.problems.length > 0 && <button onClick={() => showDefinitionsOnAnyTab('problems')}>Show problems</button>}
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
      <button onClick={() => showDefinitionsOnAnyTab('files')}>Compare</button>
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
  const { name, decodedBy, choices, suggestion } = report;
  // A choice between files that contest IDs keeps the other files of that wire.
  const bindingTo = (bus: string) =>
    decodedBy.includes(bus) ? decodedBy.filter((other) => other === bus || !choices.includes(other)) : [bus];
  const offered =
    choices.length > 0 && choices.length <= MOST_CHOICES ? choices : suggestion === null ? [] : [suggestion];
  return (
    <Banner severity="warning" text={hint.text} dismiss={dismiss}>
      {offered.map((bus) => (
        <button
          key={bus}
          className={bus === suggestion ? 'primary' : undefined}
          aria-label={`Decode ${name} as ${bus}`}
          onClick={() => act('bind', { bus: name, to: bindingTo(bus) })}
        >
          {offered.length > 1 ? bus : `Decode as ${bus}`}
        </button>
      ))}
      <button onClick={() => showDefinitionsOnAnyTab('buses')}>Buses</button>
    </Banner>
  );
}

/** The findings that affect values, one at a time: dismissing a rule shows the next rule. */
function FindingNotice() {
  const { diagnostics } = useShownDefinitions().catalog;
  const isFromDisk = useStatus(({ timeline }) => (timeline?.stored?.inUse ?? 'disk') === 'disk');
  const [dismissed, setDismissed] = useState<readonly string[]>([]);
  const findings = useMemo(
    () => mostSeriousFirst(diagnostics.filter(({ affectsValues }) => affectsValues)),
    [diagnostics],
  );
  const [first, ...others] = findings.filter((finding) => !dismissed.includes(keyOf(finding)));
  if (!first) return null;
  const offersEncoding = first.rule === 'encoding' && isFromDisk;
  const file = fileName(first.file);
  const text = offersEncoding
    ? `The text of ${file} looks garbled. Choose its encoding.`
    : `${formatPosition({ ...first, file })}: ${first.message}.`;
  const more = others.length > 0 ? ` Values depend on ${plural(others.length, 'more finding')} too.` : '';
  const dismiss = () => setDismissed([...dismissed, ...findings.filter(({ rule }) => rule === first.rule).map(keyOf)]);
  return (
    <Banner severity="warning" text={text + more} dismiss={dismiss}>
      {offersEncoding && <EncodingChoice />}
      <button onClick={() => showDefinitionsOnAnyTab('problems')}>Problems</button>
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
      <FindingNotice />
      {version !== undefined && <TimelineNotices key={version} />}
    </>
  );
}
