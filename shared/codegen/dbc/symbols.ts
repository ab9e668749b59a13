import { NO_NODE } from '../../dialects/dbc/database';
import { isKeyword } from '../../dialects/dbc/scanner';
import { Names } from '../names';
import type { Losses } from '../target';

const LONGEST_NAME = 32;
const LONGEST_SYMBOL = 128;
const NUMBERED_PREFIX = 27;
/** Leaves room for a number that makes it unique. */
const LONGEST_WANTED = LONGEST_SYMBOL - 6;

/** What statements call an object, and its full name if that is longer. */
export interface DbcSymbol {
  readonly short: string;
  readonly long?: string;
}

/** The names of one namespace. */
export function symbolsFor(
  wanted: readonly (readonly [subject: string, name: string])[],
  losses: Losses,
  shortest = 1,
): DbcSymbol[] {
  const names = new Names((name) => isKeyword(name) || name === NO_NODE);
  const full = wanted.map(([subject, name]) => {
    const spelt = name.normalize('NFKD').replace(/\p{M}/gu, '').replace(/\W/g, '_');
    const legal = spelt.replace(/^(?=\d)/, '_').padEnd(shortest, '_');
    const unique = names.claim(legal.length > LONGEST_SYMBOL ? legal.slice(0, LONGEST_WANTED) : legal);
    if (unique !== spelt) losses.add(subject, `DBC cannot have its name, so it is called ${unique}`);
    return unique;
  });
  const vary = (stem: string, number: number): string =>
    `${stem.slice(0, NUMBERED_PREFIX)}_${String(number - 2).padStart(4, '0')}`;
  return full.map((name) =>
    name.length > LONGEST_NAME
      ? { short: names.claim(name.slice(0, LONGEST_NAME), { vary }), long: name }
      : { short: name },
  );
}

const BYTE_OF = new Map(
  Array.from(
    new TextDecoder('windows-1252').decode(Uint8Array.from({ length: 256 }, (_, byte) => byte)),
    (character, byte) => [character, byte],
  ),
);

/** The text must hold only what `quoted` lets through. */
export function toWindows1252(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = BYTE_OF.get(text[at]!)!;
  return bytes;
}

/** A string that no reader can take for more. Only a comment may have several lines. */
export function quoted(text: string, subject: string, losses: Losses, { isComment = false } = {}): string {
  const spaced = isComment ? text.replace(/\r\n?/g, '\n').replace(/[^\S\n]/g, ' ') : text.replace(/\s/g, ' ');
  const safe = spaced.replace(/[^\n !#-[\]-~]/gu, (character) => {
    if (character === '"') return "'";
    if (character === '\\') return '/';
    return BYTE_OF.has(character) && !/\p{Cc}/u.test(character) ? character : '?';
  });
  if (safe !== spaced)
    losses.add(
      subject,
      `DBC cannot spell ${JSON.stringify(spaced.slice(0, 60))}, which becomes ${JSON.stringify(safe.slice(0, 60))}`,
    );
  return `"${safe}"`;
}
