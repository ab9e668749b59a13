import { channelWithPath, indexCandidates } from '../../../shared/analysis/indexed';
import type { Indexed } from '../../../shared/workspace/workspace';
import { useMessages } from '../../state/analysis';

const PLACES = ['First index', 'Second index'];

/** Asks which of its message's signals say what cell a series is of. */
export function IndexChoice({ series, by: chosen, set }: Indexed & { set: (indexed: Indexed) => void }) {
  const message = useMessages().find((candidate) => channelWithPath(candidate, series));
  if (!message) return null;
  const choose = (names: (string | undefined)[]) =>
    set({ series, by: [...new Set(names.flatMap((name) => name || []))] });
  return PLACES.map((label, place) => (
    <select
      key={label}
      aria-label={label}
      title={label}
      value={chosen[place] ?? ''}
      onChange={({ target }) => choose(PLACES.map((_, other) => (other === place ? target.value : chosen[other])))}
    >
      <option value="">{label}: none</option>
      {indexCandidates(message).map((name) => (
        <option key={name}>{name}</option>
      ))}
    </select>
  ));
}
