import { Banner } from '../components/Banner';
import { useCarrier } from '../state/carrier';
import { act, dismissFailure, useFailures } from '../state/failures';
import { useStatus } from '../state/status';
import { AlarmBanners } from './AlarmBanners';
import { DefinitionNotices } from './DefinitionNotices';

const SOCKET_LOST =
  'The connection to Pitwall is lost: nothing here is up to date, and this window has stopped sending. Check that pitwall serve is running, and open the address it printed.';

export function Notices() {
  const notices = useStatus((status) => status.notices);
  const jobs = useStatus((status) => status.jobs);
  const links = useStatus((status) => status.links);
  const recordingProblem = useStatus((status) => status.recording?.problem);
  const diskWarning = useStatus((status) => status.recording?.warning);
  const failures = useFailures().texts;
  const { lost } = useCarrier();
  const lasting = new Set([lost && SOCKET_LOST, recordingProblem, ...links.map((link) => link.problem)]);

  return (
    <div className="notices">
      <AlarmBanners />
      {[...lasting].map((text) => text && <Banner key={text} text={text} />)}
      {links.map(({ id, hint }) => hint && <Banner key={id} severity="warning" text={hint} />)}
      {diskWarning && !recordingProblem && <Banner severity="warning" text={diskWarning} />}
      <DefinitionNotices />
      {jobs.map(({ id, title, progress }) => (
        <Banner key={id} severity="info" text={`${title}…`}>
          <progress aria-label={title} value={progress} />
          <span className="percent">{Math.floor(100 * progress)} %</span>
          <button onClick={() => act('cancelJob', { id })}>Cancel</button>
        </Banner>
      ))}
      {notices.map(
        ({ id, text, severity }) =>
          !lasting.has(text) && (
            <Banner key={id} text={text} severity={severity} dismiss={() => act('dismissNotice', { id })} />
          ),
      )}
      {failures.map((text) => (
        <Banner key={text} text={text} dismiss={() => dismissFailure(text)} />
      ))}
    </div>
  );
}
