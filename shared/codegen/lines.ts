/** Nested lists are flattened, and what is false is left out. */
export type Lines = string | false | undefined | readonly Lines[];

export function linesOf(lines: Lines): string[] {
  return typeof lines === 'string' ? [lines] : lines ? lines.flatMap(linesOf) : [];
}

function indent(lines: Lines): string[] {
  return linesOf(lines).map((line) => line && `    ${line}`);
}

export function block(opening: string, body: Lines, closing = '}'): Lines {
  return [`${opening} {`, indent(body), closing];
}

/** Runs of blank lines become one, so that a part may start with one whatever came before. */
export function textOf(lines: Lines): string {
  const kept = linesOf(lines).filter((line, index, all) => line !== '' || (index > 0 && all[index - 1] !== ''));
  return `${kept.join('\n').trimEnd()}\n`;
}

/** Text from a definition on one line, without the invisible characters that end comments or reorder code. */
export function oneLine(text: string): string {
  return text.replace(/[\s\p{C}]+/gu, ' ').trim();
}
