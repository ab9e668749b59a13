import type { RecordingStatus, Status } from '../../shared/api/status';
import type { Run, Session } from './session';

function recordingOf({ capture: { intake, clock }, path, demo }: Run): RecordingStatus {
  const { frames, bytes, warning } = intake.progress;
  return {
    ...intake.counts,
    path,
    temporary: demo,
    duration: clock.now(),
    frames,
    bytes,
    problem: intake.problem,
    warning,
  };
}

export function statusOf(session: Session, run: Run | undefined): Status {
  const { lastAddress = null, broker = null, recent = [] } = session.settings.values;
  return {
    demo: run?.demo ?? false,
    definitions: session.definitions.status,
    workspace: session.workspaces.status,
    alarms: run?.capture.intake.progress.alarms ?? [],
    links: run?.capture.links ?? [],
    lastAddress,
    broadcasts: run?.capture.gate.repetitions ?? [],
    activities: run?.capture.gate.activities ?? [],
    sequence: session.checklist.status,
    bridge: session.bridging.bridge?.status ?? null,
    lastBroker: broker,
    recording: run ? recordingOf(run) : null,
    timeline: session.viewer.timeline,
    jobs: session.jobs.list,
    recent,
    notices: session.notices.list,
  };
}
