import { useState, type KeyboardEvent } from 'react';

interface EditedTextProps {
  label: string;
  value: string;
  placeholder?: string;
  /** With lines, Enter starts a new one. */
  lines?: number;
  save: (text: string) => Promise<unknown>;
}

const LONGEST = 10_000;

/** Text that is saved on Enter, or when the focus leaves it. What could not be saved stays, and is marked. */
export function EditedText({ label, value, placeholder, lines, save }: EditedTextProps) {
  const [draft, setDraft] = useState<{ over: string; text: string; hasFailed?: boolean }>();
  const own = draft?.over === value ? draft : undefined;
  if (draft && !own) setDraft(undefined);

  const props = {
    className: 'edited',
    'aria-label': label,
    'aria-invalid': own?.hasFailed,
    placeholder,
    maxLength: LONGEST,
    value: own?.text ?? value,
    onChange: ({ target }: { target: { value: string } }) => setDraft({ over: value, text: target.value }),
    onBlur: () => void (own && own.text !== value && save(own.text).catch(() => setDraft({ ...own, hasFailed: true }))),
  };
  const leaveOnEnter = ({ key, currentTarget }: KeyboardEvent<HTMLElement>) => key === 'Enter' && currentTarget.blur();
  return lines ? (
    <textarea rows={lines} {...props} />
  ) : (
    <input title={props.value} {...props} onKeyDown={leaveOnEnter} />
  );
}
