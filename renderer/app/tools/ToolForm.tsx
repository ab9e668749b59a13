import { useState, type FormEvent, type ReactNode } from 'react';
import { Failure } from '../../components/Failure';
import { useAttempt } from '../../components/use-attempt';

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
