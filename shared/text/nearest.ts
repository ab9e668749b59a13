import { distance } from 'fastest-levenshtein';

const LONGEST_WORD = 100;
const SHORTEST_ABBREVIATION = 4;
/** The start of a word is likelier than two slips, and less likely than one. */
const EDITS_OF_ABBREVIATION = 1.5;

/** The known word that `word` is most likely a slip for, if any is close. */
export function nearest(word: string, known: Iterable<string>): string | undefined {
  if (word.length > LONGEST_WORD) return undefined;
  let best: string | undefined;
  let fewestEdits = Math.max(2, Math.floor(word.length / 3)) + 1;
  for (const candidate of known) {
    const [written, meant] = [word.toLowerCase(), candidate.slice(0, LONGEST_WORD).toLowerCase()];
    const isShortened = written.length >= SHORTEST_ABBREVIATION && meant.startsWith(written);
    const edits = Math.min(distance(written, meant), isShortened ? EDITS_OF_ABBREVIATION : Infinity);
    if (edits < fewestEdits && edits < candidate.length) [best, fewestEdits] = [candidate, edits];
  }
  return best;
}

/** Advice for a name that is not among the known ones. */
export function suggest(word: string, known: Iterable<string>, otherwise: string): string {
  const meant = nearest(word, known);
  return meant === undefined ? otherwise : `did you mean "${meant}"?`;
}
