// People type a name as the window shows it, without quotes. `/` is also division, and names hold blanks and signs.
import type { Names } from './names';

/** What these functions must know of names. */
export interface Vocabulary extends Pick<Names, 'resembles'> {
  /** Whether it means one series or family. */
  isName(text: string): boolean;
}

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'?`;
const LEVEL = String.raw`[\w$.\u0080-\uffff]+(?:\[\d+\])*`;
/** Quoted text is matched too, so that it is passed over. */
const OPERANDS = new RegExp(`${QUOTED}|${LEVEL}(?:/${LEVEL})*`, 'g');
const IS_PATH = new RegExp(`^${LEVEL}(?:/${LEVEL})+$`);
const NEEDS_NO_QUOTES = new RegExp(`^(?!\\d)${LEVEL}(?:/${LEVEL})*$`);
const TOKENS = new RegExp(String.raw`${QUOTED}|[\w$\u0080-\uffff]+|\S`, 'g');
const MAX_TOKENS_IN_NAME = 32;

const isNumber = (text: string): boolean => /^\.?\d/.test(text);

interface Path {
  readonly text: string;
  readonly start: number;
  readonly levels: readonly string[];
}

/** Words with `/` between them and no blanks, unless they are part of a call or of a longer name. */
function pathsIn(expression: string): Path[] {
  return [...expression.matchAll(OPERANDS)].flatMap(({ 0: text, index: start }) => {
    const goesOn = text.endsWith('.') || /^\s*(?:[(.[]|\?\.)/.test(expression.slice(start + text.length));
    const isMember = text.startsWith('.') || /\.\s*$/.test(expression.slice(0, start));
    return IS_PATH.test(text) && !goesOn && !isMember ? { text, start, levels: text.split('/') } : [];
  });
}

/** Such text has always been a division, and saved expressions must keep their meaning. */
function isDivision({ levels }: Path, vocabulary: Vocabulary): boolean {
  return levels.every((level) => isNumber(level) || vocabulary.isName(level.replaceAll('.', '/')));
}

function isMeantAsName(path: Path, vocabulary: Vocabulary): boolean {
  if (isDivision(path, vocabulary)) return false;
  if (vocabulary.resembles(path.text)) return true;
  // It has a mistake either way. This decides whether the error is about the path, or about one operand.
  const [first = '', second = ''] = path.levels;
  return !isNumber(first) && !isNumber(second) && !vocabulary.resembles(first.replaceAll('.', '/'));
}

/** Puts quotes around paths such as `BMS/Pack/Voltage`. An expression that is valid without them stays as it is. */
export function quotePaths(expression: string, vocabulary: Vocabulary): string {
  return pathsIn(expression)
    .filter((path) => isMeantAsName(path, vocabulary))
    .reduceRight(
      (quoted, { text, start }) => `${quoted.slice(0, start)}"${text}"${quoted.slice(start + text.length)}`,
      expression,
    );
}

/** For a valid expression in which a division is also the name of a signal. */
export function divisionWarning(expression: string, vocabulary: Vocabulary): string | undefined {
  const { text } =
    pathsIn(expression).find((path) => isDivision(path, vocabulary) && vocabulary.isName(path.text)) ?? {};
  return text && `${text} is read as a division. For the signal of that name, write "${text}", with the quotes.`;
}

function longestUnquotedName(expression: string, vocabulary: Vocabulary): string | undefined {
  const tokens = [...expression.matchAll(TOKENS)];
  const stretches = tokens.flatMap((first, place) =>
    tokens
      .slice(place, place + MAX_TOKENS_IN_NAME)
      .map((last) => expression.slice(first.index, last.index + last[0].length)),
  );
  const paths = pathsIn(expression);
  const isInsidePath = (text: string): boolean => paths.some((path) => path.text.includes(`/${text}`));
  const names = stretches.filter(
    (text) => /\p{L}/u.test(text) && !NEEDS_NO_QUOTES.test(text) && !isInsidePath(text) && vocabulary.resembles(text),
  );
  return names.sort((a, b) => b.length - a.length)[0];
}

/** For an expression that is not valid: how to write a name in it that was not read as one. */
export function quotingAdvice(expression: string, vocabulary: Vocabulary): string | undefined {
  const name = longestUnquotedName(expression, vocabulary);
  if (name) return `This name needs quotes. Write ${JSON.stringify(name)}.`;
  for (const path of pathsIn(expression)) {
    if (isDivision(path, vocabulary) || vocabulary.resembles(path.text)) continue;
    for (let count = path.levels.length - 1; count > 1; count--) {
      const start = path.levels.slice(0, count).join('/');
      if (vocabulary.isName(start))
        return `There is no signal "${path.text}". To divide, put blanks around the sign: ${start} / ${path.text.slice(start.length + 1)}`;
    }
  }
  return undefined;
}
