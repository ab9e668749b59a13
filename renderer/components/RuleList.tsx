import { Pencil, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton } from './IconButton';
import type { NamedRule, RuleEditor } from './use-rule-editor';

export function AddRule<Rule extends NamedRule>({ label, editor }: { label: string; editor: RuleEditor<Rule> }) {
  return (
    <button ref={editor.opener('new')} onClick={() => editor.add()}>
      <Plus />
      {label}
    </button>
  );
}

interface RuleListProps<Rule extends NamedRule> {
  label: string;
  editor: RuleEditor<Rule>;
  /** The cells of a row, before its Edit button. */
  children: (rule: Rule, place: number) => ReactNode;
}

export function RuleList<Rule extends NamedRule>({
  label,
  editor: { rules, edit, opener },
  children,
}: RuleListProps<Rule>) {
  return (
    <table className="listed" aria-label={label}>
      <tbody>
        {rules.map((rule, place) => (
          <tr key={rule.name} aria-label={rule.name}>
            {children(rule, place)}
            <td>
              <IconButton ref={opener(place)} icon={Pencil} label={`Edit ${rule.name}`} onClick={() => edit(place)} />
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
