import { Lock, Zap } from 'lucide-react';
import { useState } from 'react';
import type { Result } from '../../../shared/api/requests';
import type { LinkStatus } from '../../../shared/api/status';
import { messageOf } from '../../../shared/errors';
import { singleClick } from '../../components/single-click';
import { useStatus } from '../../state/status';

type Work = (link: number, despiteRivals: boolean) => Promise<Result<'send'> | void>;

/** A form's footer is always in view. An answer elsewhere may lie below the panel's edge. */
function reveal(answer: HTMLElement | null): void {
  if (!answer?.closest('.footer')) answer?.scrollIntoView({ block: 'nearest' });
}

function LinkState({ link }: { link: LinkStatus | undefined }) {
  const hasOnlyTelemetry = useStatus(({ links }) => links.length > 0 && links.every(({ reception }) => reception));
  if (hasOnlyTelemetry)
    return <p className="muted">Telemetry only receives, and cannot be armed. To send, add a link on the bus.</p>;
  if (!link) return <p className="muted">Add or choose a link that can send.</p>;
  if (link.problem) return <p className="danger">The link is lost. It can be armed once it is back.</p>;
  return (
    <p className={`row ${link.armed ? 'warning' : 'muted'}`}>
      {link.armed ? <Zap /> : <Lock />}
      {link.armed ? 'Armed: frames reach the bus.' : 'To send, arm the link in the top bar.'}
    </p>
  );
}

/**
 * For a button that sends. `answer` shows the link's state, a refusal, or a warning with the way to go on.
 * Those last only while the link and `subject`, which stands for all that would be sent, stay as they are.
 */
export function useAsking(link: LinkStatus | undefined, subject: unknown) {
  const context = JSON.stringify([link?.id, link?.armed, subject]);
  const [last, setLast] = useState<{ context: string; failure?: string; warning?: string; work: Work }>();
  if (last && last.context !== context) setLast(undefined);

  function ask(work: Work, despiteRivals = false) {
    if (!link) return;
    setLast(undefined);
    work(link.id, despiteRivals).then(
      (result) => result && setLast({ context, work, warning: result.warning }),
      (error: unknown) => setLast({ context, work, failure: messageOf(error) }),
    );
  }

  const answer = !last ? (
    <LinkState link={link} />
  ) : (
    <div ref={reveal} className="failure" role="alert">
      <p>{last.failure ?? `${last.warning} Nothing was sent.`}</p>
      {last.warning && <button onClick={singleClick(() => ask(last.work, true))}>Send anyway</button>}
    </div>
  );
  return { onClick: (work: Work) => singleClick(() => ask(work)), answer };
}
