import { useMemo, useRef, useState, type ComponentProps } from 'react';
import { flushSync } from 'react-dom';
import { useKnownSeries } from '../state/series';
import type { Completion } from './completion';
import { useSuggestions } from './use-suggestions';

interface ExpressionInputProps extends Omit<ComponentProps<'input'>, 'onChange' | 'onBlur' | 'onSelect'> {
  value: string;
  set: (text: string) => void;
  complete: (text: string, caret: number, ids: readonly string[]) => Completion;
}

/** A text field that completes the names of signals. `onKeyDown` hears only the keys that the list does not use. */
export function ExpressionInput({ value, set, complete, onKeyDown, ...input }: ExpressionInputProps) {
  const series = useKnownSeries(({ list }) => list);
  const field = useRef<HTMLInputElement>(null);
  // Only while the field has the focus.
  const [caret, setCaret] = useState<number>();
  const completion = useMemo(
    () =>
      caret === undefined
        ? undefined
        : complete(
            value,
            caret,
            series.map(({ id }) => id),
          ),
    [complete, value, caret, series],
  );
  const suggestions = completion?.suggestions ?? [];

  function take(place: number) {
    const chosen = suggestions[place]!;
    flushSync(() => set(chosen.text.slice(0, input.maxLength)));
    field.current?.setSelectionRange(chosen.caret, chosen.caret);
  }
  const { fieldProps, list, open, close, takeKey } = useSuggestions(
    { labels: suggestions.map(({ label }) => label), marksFirst: completion?.isUnfinished ?? false, take },
    ['Tab'],
  );

  return (
    <>
      <input
        ref={field}
        {...input}
        {...fieldProps}
        value={value}
        onChange={({ target }) => {
          set(target.value);
          setCaret(target.selectionEnd ?? undefined);
          open(target);
        }}
        onSelect={({ currentTarget }) => setCaret(currentTarget.selectionEnd ?? undefined)}
        onBlur={() => {
          close();
          setCaret(undefined);
        }}
        onKeyDown={(event) => takeKey(event) || onKeyDown?.(event)}
      />
      {list}
    </>
  );
}
