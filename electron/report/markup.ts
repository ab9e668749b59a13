import { printable } from '../../shared/text/printable';

export class Markup {
  constructor(readonly text: string) {}
}

export type Part = Markup | string | number | false | undefined | readonly Part[];

function spell(part: Part): string {
  if (part instanceof Markup) return part.text;
  if (part === false || part === undefined) return '';
  if (typeof part === 'object') return part.map(spell).join('');
  const lines = String(part).split('\n').map(printable);
  return lines.join('\n').replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** The only way into a page, so that users' text stays text. */
export function markup(text: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(String.raw({ raw: text }, ...parts.map(spell)));
}
