import type { PathKind } from '../../../shared/api/carrier';
import { desktop } from '../../state/carrier';
import { reportFailure } from '../../state/failures';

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
