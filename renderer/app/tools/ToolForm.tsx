import { useState, type FormEvent, type ReactNode } from 'react';
import type { PathKind } from '../../../shared/api/carrier';
import { Failure } from '../../components/Failure';
import { formatCount } from '../../components/format';
import { useAttempt } from '../../components/use-attempt';
import { desktop } from '../../state/carrier';
import { reportFailure } from '../../state/failures';

const MOST_LISTED = 1000;

interface ToolFormProps {
  /** By the title of its button, each gives what to show. Enter runs the first. */
  actions: Record<string, () => Promise<ReactNode>>;
  isReady?: boolean;
  children: ReactNode;
}

export function ToolForm({ actions, isReady = true, children }: ToolFormProps) {
  const { busy, failure, attempt } = useAttempt();
  const [outcome, setOutcome] = useState<ReactNode>();

  function run(action: () => Promise<ReactNode>, event: FormEvent) {
    event.preventDefault();
    setOutcome(undefined);
    attempt(action().then(setOutcome));
  }

  return (
    <form className="tool" onChange={() => setOutcome(undefined)}>
      {children}
      <Failure text={failure} />
      <div role="status">{outcome}</div>
      <footer>
        {Object.entries(actions).map(([title, action], place) => (
          <button
            key={title}
            className={place === 0 ? 'primary' : undefined}
            disabled={busy || !isReady}
            onClick={(event) => run(action, event)}
          >
            {title}
          </button>
        ))}
      </footer>
    </form>
  );
}

interface PathFieldProps {
  label: string;
  path: string;
  setPath: (path: string) => void;
  /** The system's dialogs to offer, by the titles of their buttons. */
  choosers: Record<string, PathKind>;
}

export function PathField({ label, path, setPath, choosers }: PathFieldProps) {
  const choose = (kind: PathKind) =>
    void desktop?.choosePaths(kind).then(([chosen]) => chosen && setPath(chosen), reportFailure);
  return (
    <div className="row path-field">
      <label className="field grow">
        {label}
        <input value={path} spellCheck={false} onChange={(event) => setPath(event.target.value)} />
      </label>
      {desktop &&
        Object.entries(choosers).map(([title, kind]) => (
          <button key={kind} type="button" onClick={() => choose(kind)}>
            {title}
          </button>
        ))}
    </div>
  );
}

export function Listing({ title, lines }: { title: string; lines: readonly string[] }) {
  if (lines.length === 0) return null;
  return (
    <section aria-label={title}>
      <h3>
        {title} · {formatCount(lines.length)}
      </h3>
      <ul className="listing" tabIndex={0}>
        {lines.slice(0, MOST_LISTED).map((line, place) => (
          <li key={place}>{line}</li>
        ))}
        {lines.length > MOST_LISTED && <li className="muted">The command line lists the rest.</li>}
      </ul>
    </section>
  );
}
