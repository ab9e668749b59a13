import { Banner } from '../components/Banner';
import { useCarrier } from '../state/carrier';
import { act, dismissFailure, useFailures } from '../state/failures';
import { useStatus } from '../state/status';
import { DefinitionNotices } from './DefinitionNotices';

const SOCKET_LOST =
  'The connection to Pitwall is lost: nothing here is up to date, and this window has stopped sending. Check that pitwall serve is running, and open the address it printed.';

export function Notices() {
  const notices = useStatus((status) => status.notices);
  const importing = useStatus((status) => status.importing);
  const links = useStatus((status) => status.links);
  const recordingProblem = useStatus((status) => status.recording?.problem);
  const failures = useFailures().texts;
  const { lost } = useCarrier();
  const lasting = new Set([lost && SOCKET_LOST, recordingProblem, ...links.map((link) => link.problem)]);

  return (
    <div className="notices">
      {[...lasting].map((text) => text && <Banner key={text} text={text} />)}
      <DefinitionNotices />
      {importing !== null && <Banner severity="info" text={`Opening ${importing}…`} />}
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
