import type { FormEvent, ReactNode } from 'react';
import { MOST_RULES } from '../../shared/workspace/workspace';
import type { NamedRule, RuleEditor } from './use-rule-editor';

interface RuleFormProps<Rule extends NamedRule> {
  label: string;
  editor: RuleEditor<Rule>;
  problem: string | undefined;
  children: ReactNode;
}

/** Edits one of a workspace's alarms or math channels. */
export function RuleForm<Rule extends NamedRule>({ label, editor, children, ...form }: RuleFormProps<Rule>) {
  const { rules, draft, set, close } = editor;
  if (!draft) return null;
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
        <input
          autoFocus
          required
          maxLength={60}
          value={rule.name}
          onChange={(event) => set({ ...rule, name: event.target.value })}
        />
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
