/** In which order the parts of a name give way when it does not fit. */
type Shrinks = 'first' | 'second' | 'last' | 'never';

export interface NamePart {
  readonly text: string;
  readonly shrinks: Shrinks;
}

/** A word with the signs before it. A long run of letters counts as several words. */
const WORD = /[^\p{L}\d]*(?:\p{Lu}?\p{Ll}{1,11}|\p{Lu}{1,8}(?!\p{Ll})|\d{1,8}|\p{L}|$)/gu;
/** An ellipsis would save no room in a part of this length. */
const MAX_UNCUT_LENGTH = 4;

function firstDifference(name: string, other: string): number {
  let at = 0;
  while (at < name.length && name[at] === other[at]) at++;
  return at;
}

interface Run {
  text: string;
  readonly start: number;
  /** It is a word that tells the name from some other. */
  readonly differs: boolean;
}

/** The places of the words that must stay. A name that lacks a word which stays anyway needs no more. */
function tellingPlaces(name: string, others: readonly string[]): number[] {
  const words = [...name.matchAll(WORD)];
  const places: number[] = [];
  const kept: string[] = [];
  const differences = others.map((other) => ({ other, at: firstDifference(name, other) }));
  for (const { other, at } of differences.sort((a, b) => b.at - a.at)) {
    if (at >= name.length || at === places.at(-1) || kept.some((word) => !other.includes(word))) continue;
    places.push(at);
    kept.push(words.findLast(({ index }) => index <= at)![0]);
  }
  return places;
}

function runsOf(name: string, others: readonly string[]): Run[] {
  const differences = tellingPlaces(name, others);
  const lastSlash = name.lastIndexOf('/');
  const runs: Run[] = [];
  for (const { 0: text, index: start } of name.matchAll(WORD)) {
    if (text === '') continue;
    const differs = differences.some((at) => at >= start && at < start + text.length);
    const last = runs.at(-1);
    if (last && !last.differs && !differs && start !== lastSlash) last.text += text;
    else runs.push({ text, start, differs });
  }
  return runs;
}

/** Cuts a name into the words that tell it from `others`, and the text between them, which gives way before they do. */
export function nameParts(name: string, others: readonly string[]): NamePart[] {
  const runs = runsOf(name, others);
  const lastDiffering = runs.findLast(({ differs }) => differs);
  const cuttable = runs.filter((run) => run !== lastDiffering && run.text.length > MAX_UNCUT_LENGTH);
  const shared = cuttable.filter(({ differs }) => !differs).sort((a, b) => b.text.length - a.text.length);
  // One ellipsis reads better than two, and the last level of a path says the most.
  const first = shared.find(({ start }) => start < name.lastIndexOf('/')) ?? shared[0];
  function shrinksOf(run: Run): Shrinks {
    if (!cuttable.includes(run)) return 'never';
    if (run.differs) return 'last';
    return run === first ? 'first' : 'second';
  }
  return runs.map((run) => ({ text: run.text, shrinks: shrinksOf(run) }));
}
