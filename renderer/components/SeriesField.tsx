import { useState } from 'react';
import { useKnownSeries } from '../state/series';
import { MAX_SUGGESTIONS } from './completion';
import { bestMatches } from './search';
import { takingSeries } from './series-drag';
import { useSuggestions } from './use-suggestions';

interface SeriesFieldProps {
  label: string;
  /** Without it, the field is for adding, and empties after each choice. */
  value?: string;
  choose: (id: string) => void;
  /** Offered before the series. With these, any text with `*` or `#` is taken as it is. */
  families?: readonly string[];
  placeholder?: string;
  autoFocus?: boolean;
}

/** Takes a series by a drop, from its list, or by Enter, which chooses the best match for the typed words. */
export function SeriesField({ label, value, choose, families, placeholder = label, autoFocus }: SeriesFieldProps) {
  const { list } = useKnownSeries();
  const [typed, setTyped] = useState<string>();
  const all = typed === undefined ? [] : [...new Set([...(families ?? []), ...list.map((series) => series.id)])];
  // A name that was copied from an expression has quotes.
  const text = typed?.trim().replace(/^"|"$/g, '') ?? '';
  const isLiteral = all.includes(text) || (families !== undefined && /[*#{]/.test(text));
  const matches = bestMatches(all, text, String).slice(0, MAX_SUGGESTIONS);
  const suggestions = useSuggestions({
    labels: matches,
    marksFirst: text !== '' && !isLiteral,
    take: (place) => finish(matches[place]),
  });

  function finish(chosen: string | undefined) {
    if (chosen === undefined) return;
    setTyped(undefined);
    choose(chosen);
  }
  function confirm() {
    if (text) finish(isLiteral ? text : matches[0]);
  }

  return (
    <>
      <input
        className="series-field"
        aria-label={label}
        aria-invalid={text !== '' && matches.length === 0 && !isLiteral}
        placeholder={(typed === '' && value) || placeholder}
        title={value}
        autoFocus={autoFocus}
        {...suggestions.fieldProps}
        value={typed ?? value ?? ''}
        onFocus={() => setTyped('')}
        onClick={({ currentTarget }) => {
          setTyped(typed ?? '');
          suggestions.open(currentTarget);
        }}
        onBlur={() => {
          if (value !== undefined) confirm();
          setTyped(undefined);
          suggestions.close();
        }}
        onChange={({ target }) => {
          setTyped(target.value);
          suggestions.open(target);
        }}
        onKeyDown={(event) => {
          if (event.key === 'ArrowDown') setTyped(typed ?? '');
          if (suggestions.takeKey(event) || event.key !== 'Enter' || typed === undefined) return;
          event.preventDefault();
          confirm();
        }}
        {...takingSeries(finish)}
      />
      {suggestions.list}
    </>
  );
}
