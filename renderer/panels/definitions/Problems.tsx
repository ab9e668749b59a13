import {
  countDiagnostics,
  formatPosition,
  isHarmless,
  mostSeriousFirst,
  type Diagnostic,
} from '../../../shared/catalog/diagnostic';
import { Empty } from '../../components/Empty';
import { fileName, formatCount } from '../../components/format';

const MOST_LISTED = 500;

function Problem({ diagnostic }: { diagnostic: Diagnostic }) {
  const { file, severity, rule, message, sourceLine, caret } = diagnostic;
  const indent = Math.min(caret, sourceLine.length - sourceLine.trimStart().length);
  const [marked = ''] = /^(?:"[^"]*"|[\w.+-]+|.?)/.exec(sourceLine.slice(caret)) ?? [];
  return (
    <li>
      <div className="row">
        <span className={severity === 'error' ? 'tag danger' : 'tag warning'}>{severity}</span>
        <code className="grow" title={file}>
          {formatPosition({ ...diagnostic, file: fileName(file) })}
        </code>
        <code className="muted">{rule}</code>
      </div>
      <p>{message}</p>
      <code className="source-line">
        {sourceLine.slice(indent, caret)}
        <mark>{marked || ' '}</mark>
        {sourceLine.slice(caret + marked.length)}
      </code>
    </li>
  );
}

function ProblemList({ title, diagnostics }: { title: string; diagnostics: readonly Diagnostic[] }) {
  if (diagnostics.length === 0) return null;
  return (
    <section aria-label={title}>
      <h3>
        {title} · {countDiagnostics(diagnostics)}
      </h3>
      <ul className="problems">
        {mostSeriousFirst(diagnostics)
          .slice(0, MOST_LISTED)
          .map((diagnostic, index) => (
            <Problem key={index} diagnostic={diagnostic} />
          ))}
      </ul>
      {diagnostics.length > MOST_LISTED && (
        <p className="muted">
          <code>pitwall check</code> also lists the other {formatCount(diagnostics.length - MOST_LISTED)}.
        </p>
      )}
    </section>
  );
}

export function Problems({ diagnostics, editProblems }: Record<'diagnostics' | 'editProblems', readonly Diagnostic[]>) {
  if (diagnostics.length + editProblems.length === 0) return <Empty>These definitions break no rule.</Empty>;
  return (
    <div className="details" tabIndex={0}>
      <ProblemList title="In the saved edit, which is not in use" diagnostics={editProblems} />
      <ProblemList title="In the definitions in use" diagnostics={diagnostics.filter((found) => !isHarmless(found))} />
      <ProblemList title="Notes that change no value" diagnostics={diagnostics.filter(isHarmless)} />
    </div>
  );
}
