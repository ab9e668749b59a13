import { Check, CircleDashed, CircleSlash, FolderOpen, Hourglass, OctagonX, Play, RotateCw, X } from 'lucide-react';
import type { LinkStatus } from '../../../shared/api/status';
import { Failure } from '../../components/Failure';
import { IconButton } from '../../components/IconButton';
import { useAttempt } from '../../components/use-attempt';
import { desktop, request } from '../../state/carrier';
import { useStatus } from '../../state/status';
import { useAsking } from './use-asking';
import { useKept } from './use-kept';

const ICONS = {
  waiting: CircleDashed,
  running: Hourglass,
  pass: Check,
  fail: X,
  skipped: CircleSlash,
  stopped: OctagonX,
};

const EXAMPLE =
  'send Cooling Fan=40\nexpect VCU/Cooling/Fan = 40 within 1s\nramp Cooling Fan from 40 to 100 over 2s\nwait 500ms\nfinally\nsend Cooling Fan=0';

export function SequenceForm({ link }: { link: LinkStatus | undefined }) {
  const sequence = useStatus((status) => status.sequence);
  const [typed, setTyped] = useKept<string>('sequence');
  const { failure, attempt } = useAttempt();
  const path = typed ?? sequence?.path ?? '';
  const { onClick, answer } = useAsking(link, [sequence?.path, path]);

  const load = (chosen: string) => request('loadSequence', { path: chosen }).then(() => setTyped(undefined));
  async function choose() {
    const [chosen] = await desktop!.choosePaths('sequence');
    if (chosen === undefined) return;
    setTyped(chosen);
    await load(chosen);
  }

  return (
    <>
      <div className="row">
        <input
          className="grow"
          aria-label="Sequence file"
          placeholder="Path of a sequence"
          title={path}
          spellCheck={false}
          value={path}
          onChange={(event) => setTyped(event.target.value)}
          onKeyDown={({ key }) => key === 'Enter' && attempt(load(path.trim()))}
        />
        <IconButton
          icon={RotateCw}
          label="Load sequence"
          disabled={!path.trim()}
          onClick={() => attempt(load(path.trim()))}
        />
        {desktop && <IconButton icon={FolderOpen} label="Choose a sequence" onClick={() => attempt(choose())} />}
      </div>
      <Failure text={failure} />
      {!sequence && (
        <p className="muted">
          A sequence is a text file, such as: <code className="example">{EXAMPLE}</code>
        </p>
      )}
      {sequence && typed === undefined && (
        <>
          <div className="actions">
            <button
              className="primary"
              disabled={!link || sequence.isRunning || failure !== undefined}
              onClick={onClick((id, despiteRivals) => request('runSequence', { link: id, despiteRivals }))}
            >
              <Play />
              Run
            </button>
          </div>
          {answer}
          <strong role="status" className={sequence.summary?.startsWith('Passed') ? 'good' : 'danger'}>
            {sequence.summary}
          </strong>
          <ul className="steps" aria-label="Steps">
            {sequence.steps.map(({ line, text, verdict, detail, defaults, warning, isClosing }, place) => {
              const Icon = ICONS[verdict];
              return (
                <li key={line} data-verdict={verdict} title={`Line ${line}: ${verdict}`}>
                  {isClosing && !sequence.steps[place - 1]?.isClosing && <h3>Finally</h3>}
                  <Icon aria-label={verdict} />
                  <code>{text}</code>
                  {warning && <p className="warning">{warning}</p>}
                  {defaults && !warning && <p className="muted">Left at default: {defaults}</p>}
                  {detail && <small>{detail}</small>}
                </li>
              );
            })}
          </ul>
        </>
      )}
    </>
  );
}
