import { UserError } from '../errors';

/** More would let one pattern take minutes. */
const MOST_STARS_IN_LEVEL = 3;
const INDEX = /\{\d+\}/g;
const NUMBER = /\d+/g;

export function isFamily(text: string): boolean {
  return /[*#]|\{\d+\}/.test(text);
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

function levelsOf(family: string): string[] {
  const levels = family
    .trim()
    .replace(INDEX, '#')
    .replace(/[*#]{2,}/g, (run) => (run.includes('*') ? '*' : '#'))
    .split('/');
  if (levels.some((level) => level.split('*').length > MOST_STARS_IN_LEVEL + 1))
    throw new UserError(`A level of a path can have ${MOST_STARS_IN_LEVEL} * at most.`);
  return levels;
}

const sourceOf = (level: string): string =>
  level
    .split('*')
    .map((part) => escapeRegExp(part).replaceAll('#', '\\d+(?!\\d)'))
    .join('[^/]*');

/** Matches the last levels of a path, in any case. `#` and `{4}` are a number, and `*` is anything within a level. */
export function familyPattern(family: string): RegExp {
  return new RegExp(`(?:^|/)${levelsOf(family).map(sourceOf).join('/')}(?<! \\(sent\\))$`, 'i');
}

/** For a path whose indexes are not filled: it does not tell one number from another. */
export function loosePattern(family: string): RegExp {
  return familyPattern(family.replace(INDEX, '#').replace(NUMBER, '#'));
}

/** The family of the series that differ from this one only in their numbers. */
export function familyOf(id: string): string {
  return id.replace(NUMBER, '#');
}
