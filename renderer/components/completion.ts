import { AGGREGATES, FILTERS, FUNCTIONS } from '../../shared/analysis/operations';
import { bestMatches } from './search';

interface Suggestion {
  readonly label: string;
  /** The field's text with the suggestion in it, and where the caret then is. */
  readonly text: string;
  readonly caret: number;
}

export interface Completion {
  readonly suggestions: readonly Suggestion[];
  /** What was typed cannot stand as it is, so Enter may take the first suggestion. */
  readonly isUnfinished: boolean;
}

export const MAX_SUGGESTIONS = 50;
const NOTHING: Completion = { suggestions: [], isUnfinished: false };
const FUNCTION_NAMES = [...AGGREGATES.keys(), ...FILTERS.keys(), ...FUNCTIONS.keys()];

/** The ids that hold the typed words. Those that end with just these words come first. */
function matchesOf(typed: string, ids: readonly string[]): { matches: string[]; isWholeName: boolean } {
  const all = bestMatches(ids, typed.replace(/[/.]/g, ' '), String);
  const endings = [typed, typed.replaceAll('.', '/')].map((text) => `/${text.toLowerCase()}`);
  const named = all.filter((id) => endings.some((ending) => `/${id.toLowerCase()}`.endsWith(ending)));
  return { matches: [...new Set([...named, ...all])].slice(0, MAX_SUGGESTIONS), isWholeName: named.length === 1 };
}

function replacing(text: string, from: number, to: number) {
  return (label: string, inserted: string): Suggestion => ({
    label,
    text: text.slice(0, from) + inserted + text.slice(to),
    caret: from + inserted.length,
  });
}

function completeQuoted(text: string, opening: number, caret: number, ids: readonly string[]): Completion {
  const rest = text.slice(caret).split(text[opening]!);
  // With an even number of quotes after the caret, this one is still open.
  const end = rest.length % 2 === 0 ? caret + rest[0]!.length + 1 : caret;
  const suggest = replacing(text, opening, end);
  const { matches, isWholeName } = matchesOf(text.slice(opening + 1, caret), ids);
  return {
    suggestions: matches.map((id) => suggest(id, JSON.stringify(id))),
    isUnfinished: end === caret || (!isWholeName && rest[0] === ''),
  };
}

function completeWord(text: string, word: string, caret: number, ids: readonly string[]): Completion {
  if (!/^[\p{L}_]/u.test(word)) return NOTHING;
  const rest = /^[\p{L}\d_]*/u.exec(text.slice(caret))![0];
  const suggest = replacing(text, caret - word.length, caret + rest.length);
  const { matches, isWholeName } = matchesOf(word, ids);
  const functions = FUNCTION_NAMES.filter((name) => name.startsWith(word.toLowerCase()));
  const calls = functions.map((name) => suggest(`${name}(…)`, `${name}(`));
  const names = matches.map((id) => suggest(id, JSON.stringify(id)));
  return {
    suggestions: isWholeName ? [...names, ...calls] : [...calls, ...names],
    isUnfinished: !isWholeName && rest === '',
  };
}

/** The signals and functions that could stand at the caret of a math expression. A signal goes in with its whole path, in quotes. */
export function completeExpression(text: string, caret: number, ids: readonly string[]): Completion {
  const before = text.slice(0, caret);
  const closed = /^(?:[^"']|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')*/.exec(before)![0];
  if (closed.length < caret) return completeQuoted(text, closed.length, caret, ids);
  const path = /[\p{L}\d_./[\]]*$/u.exec(before)![0];
  const ofPath = completeWord(text, path, caret, ids);
  // If it is no path, its last `/` divides.
  return ofPath.suggestions.length > 0 ? ofPath : completeWord(text, path.split('/').at(-1)!, caret, ids);
}

/** The signals that could start a condition of Find. None is taken unasked, since the text may also be an ID or a message. */
export function completeCondition(text: string, caret: number, ids: readonly string[]): Completion {
  const end = text.search(/[<>=!]|$/);
  const typed = text.slice(0, end).replaceAll('"', '').trim();
  if (caret > end || typed.length < 2 || /^\d|#/.test(typed)) return NOTHING;
  const suggest = replacing(text, 0, end);
  const spell = (id: string) => (/[<>=]/.test(id) ? `"${id}"` : id);
  return { suggestions: matchesOf(typed, ids).matches.map((id) => suggest(id, `${spell(id)} `)), isUnfinished: false };
}
