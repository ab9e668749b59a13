import { ShieldAlert, Siren, Volume2, VolumeX } from 'lucide-react';
import { useEffect, useMemo } from 'react';
import { plural } from '../../shared/text/plural';
import { formatTime } from '../../shared/text/time';
import { PRIORITIES } from '../../shared/workspace/workspace';
import { Banner } from '../components/Banner';
import { IconButton } from '../components/IconButton';
import { useAlarmProblem } from '../state/analysis';
import { showPanel } from '../state/dock';
import { act } from '../state/failures';
import { showFaults } from '../state/find-panel';
import { toggleSound, usePreferences } from '../state/preferences';
import { useStatus } from '../state/status';
import { useWorkspace } from '../state/workspace';
import { beepEvery } from './beep';

const BEEP_EVERY_MS = { warning: 4000, error: 1500, fatal: 600 };

function Unwatched() {
  const [alarms, problemOf] = [useWorkspace((workspace) => workspace.alarms), useAlarmProblem()];
  const names = useMemo(() => alarms.filter(problemOf).map(({ name }) => name), [alarms, problemOf]);
  return (
    names.length > 0 && (
      <Banner severity="warning" text={`${plural(names.length, 'alarm')} cannot be watched: ${names.join(', ')}.`}>
        <button onClick={() => showPanel('alarms', 'Alarms')}>Show why</button>
      </Banner>
    )
  );
}

function SoundSwitch() {
  const hasSound = usePreferences(({ sound }) => sound === 'on');
  return (
    <IconButton
      icon={hasSound ? Volume2 : VolumeX}
      label={`Switch sound ${hasSound ? 'off' : 'on'}`}
      onClick={toggleSound}
    />
  );
}

const FAULT_ENDINGS = { latched: '', clear: ' It has cleared.', unknown: ' It is no longer reported.' };

function FaultBanner() {
  const { first, waiting } = useStatus((status) => status.faults);
  if (!first) return null;
  const { name, priority, cause, time, state } = first;
  // The name has its own place.
  const detail = cause.replace(`: ${name}`, '');
  return (
    <div className="row alarm-banner" role="alert" aria-label="Fault" data-priority={priority}>
      <ShieldAlert />
      <span className="tag">{priority}</span> <strong className="clipped">{name}</strong>{' '}
      <span className="grow clipped">
        Reported at {formatTime(time)} by {detail}.{FAULT_ENDINGS[state]}
      </span>
      {waiting > 1 && <span aria-live="off">{waiting - 1} more to acknowledge</span>}
      <button onClick={showFaults}>Show faults</button>
      <SoundSwitch />
      <button aria-label="Acknowledge faults" onClick={() => act('acknowledge', { onlyFaults: true })}>
        Acknowledge <kbd data-keys="A" />
      </button>
    </div>
  );
}

/** Those of the running capture, whatever is on the timeline. */
export function AlarmBanners() {
  const waiting = useStatus((status) => status.alarms).filter(({ isAcknowledged }) => !isAcknowledged);
  const hasSound = usePreferences(({ sound }) => sound === 'on');
  const ofFaults = useStatus(({ faults }) => faults.first?.priority);
  const mostUrgent = PRIORITIES.findLast((priority) => priority === waiting[0]?.priority || priority === ofFaults);
  const loudest = hasSound ? mostUrgent : undefined;
  useEffect(() => loudest && beepEvery(BEEP_EVERY_MS[loudest]), [loudest]);

  return (
    <>
      {waiting.map(({ name, priority, subject, latchedValue, latestValue, time, latched }) => (
        <div key={name} className="row alarm-banner" role="alert" data-priority={priority}>
          <Siren />
          <span className="tag">{priority}</span> <strong>{name}</strong>{' '}
          <span className="grow clipped">
            Latched at {formatTime(time)}: {subject} was {latchedValue ?? 'missing'}
            {latched === 0 ? '. It has cleared.' : latched > 1 && `, and ${latched - 1} more`}
          </span>
          {/* A screen reader must not read the banner again at every sample. */}
          {latestValue !== null && (
            <span aria-live="off">
              Latest: <strong>{latestValue}</strong>
            </span>
          )}
          <SoundSwitch />
          <button aria-label={`Acknowledge ${name}`} onClick={() => act('acknowledge', { name })}>
            Acknowledge <kbd data-keys="A" />
          </button>
        </div>
      ))}
      <FaultBanner />
      <Unwatched />
    </>
  );
}
