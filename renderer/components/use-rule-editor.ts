import { useRef, useState } from 'react';

/** An alarm or a math channel. */
export interface NamedRule {
  readonly name: string;
}

export interface RuleEditor<Rule extends NamedRule> {
  readonly rules: readonly Rule[];
  /** While the form is open. `place` is past the end for a new rule. */
  readonly draft: { readonly rule: Rule; readonly place: number } | undefined;
  readonly add: (start?: Partial<Rule>) => void;
  readonly edit: (place: number) => void;
  /** Without a draft, it begins a new rule. */
  readonly set: (changes: Partial<Rule>) => void;
  /** Without `changed`, the rules stay as they are. */
  readonly close: (changed?: Rule[]) => void;
  /** The ref for a button that opens the form, which gets the focus back when that closes. */
  readonly opener: (place: number | 'new') => (button: HTMLElement | null) => void;
}

export function useRuleEditor<Rule extends NamedRule>(
  rules: readonly Rule[],
  blank: Rule,
  save: (rules: Rule[]) => void,
): RuleEditor<Rule> {
  // By its saved name, since an undo may move or remove the rule while its form is open.
  const [edited, setEdited] = useState<{ rule: Rule; savedName?: string }>();
  const savedPlace = rules.findIndex(({ name }) => name === edited?.savedName);
  const draft = edited && { rule: edited.rule, place: savedPlace < 0 ? rules.length : savedPlace };
  // A place, since the button itself is replaced when its rule is renamed.
  const toFocus = useRef<number | 'new'>(undefined);
  const add = (start?: Partial<Rule>) => setEdited({ rule: { ...blank, ...start } });
  return {
    rules,
    draft,
    add,
    edit: (place) => setEdited({ rule: rules[place]!, savedName: rules[place]!.name }),
    set: (changes) => (edited ? setEdited({ ...edited, rule: { ...edited.rule, ...changes } }) : add(changes)),
    close(changed) {
      const isRemoved = changed && changed.length < rules.length;
      toFocus.current = draft && draft.place < rules.length && !isRemoved ? draft.place : 'new';
      if (changed) save(changed);
      setEdited(undefined);
    },
    opener: (place) => (button) => {
      if (!button || toFocus.current !== place) return;
      toFocus.current = undefined;
      button.focus();
    },
  };
}
