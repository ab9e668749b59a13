import type { FormEvent, ReactNode } from 'react';
import { MOST_RULES } from '../../shared/workspace/workspace';

interface RuleFormProps<Rule> {
  label: string;
  rules: readonly Rule[];
  /** `place` is past the end for a new one. */
  draft: { rule: Rule; place: number };
  problem: string | undefined;
  setName: (name: string) => void;
  /** Without `rules`, nothing has changed. */
  close: (rules?: Rule[]) => void;
  children: ReactNode;
}

/** Edits one of a workspace's alarms or math channels. */
export function RuleForm<Rule extends { name: string }>({
  label,
  rules,
  draft,
  setName,
  close,
  children,
  ...form
}: RuleFormProps<Rule>) {
  const { rule, place } = draft;
  const name = rule.name.trim();
  const isTaken = rules.some((other, at) => at !== place && other.name === name);
  const problem =
    place >= MOST_RULES
      ? `There can be ${MOST_RULES} at most.`
      : isTaken
        ? `There is one named ${name} already.`
        : form.problem;
  function submit(event: FormEvent) {
    event.preventDefault();
    close(rules.toSpliced(place, 1, { ...rule, name }));
  }
  return (
    <form className="options-row rule-form" aria-label={label} onSubmit={submit}>
      <label className="field name">
        Name
        <input autoFocus required maxLength={60} value={rule.name} onChange={(event) => setName(event.target.value)} />
      </label>
      {children}
      <div className="row ending">
        <span className="grow danger" role="status">
          {problem}
        </span>
        {place < rules.length && (
          <button type="button" onClick={() => close(rules.toSpliced(place, 1))}>
            Remove
          </button>
        )}
        <button type="button" onClick={() => close()}>
          Cancel
        </button>
        <button className="primary" disabled={name === '' || problem !== undefined}>
          Save
        </button>
      </div>
    </form>
  );
}
