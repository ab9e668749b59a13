/** Valid JSON, with comments and trailing commas, is made of these and white space. */
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|\/\/[^\r\n]*|\/\*[^]*?\*\/|[{}[\],:]|[^\s{}[\],:"/]+/g;

interface Token {
  readonly text: string;
  readonly isComment: boolean;
  readonly startsLine: boolean;
}

function tokensOf(json: string): Token[] {
  let end = 0;
  return Array.from(json.matchAll(TOKEN), ({ 0: text, index }) => {
    const startsLine = end === 0 || /[\r\n]/.test(json.slice(end, index));
    end = index + text.length;
    return { text, isComment: text.startsWith('/'), startsLine };
  });
}

const isCloser = (token: Token | undefined): boolean => token?.text === '}' || token?.text === ']';
const isOpener = (token: Token | undefined): boolean => token?.text === '{' || token?.text === '[';

/** A comma or colon goes before any comments that precede it, and a trailing comma goes. */
function tidyPunctuation(tokens: readonly Token[]): Token[] {
  const tidy: Token[] = [];
  let lastCode = -1;
  for (const token of tokens) {
    if (isCloser(token) && tidy[lastCode]?.text === ',') tidy.splice(lastCode, 1);
    if (token.text === ',' || token.text === ':') tidy.splice(++lastCode, 0, token);
    else if (token.isComment) tidy.push(token);
    else lastCode = tidy.push(token) - 1;
  }
  return tidy;
}

/** As jq spells them: only what must be escaped is. */
function spell({ text, isComment }: Token): string {
  if (isComment) return text.replace(/\r\n?/g, '\n').trimEnd();
  return text.startsWith('"') ? JSON.stringify(JSON.parse(text)).replaceAll('\x7f', '\\u007f') : text;
}

/** Lays JSON that parses out as `jq .` does, but keeps its comments, repeated keys and the spelling of its numbers. */
export function formatJson(json: string): string {
  const pieces: string[] = [];
  let depth = 0;
  let previous: Token | undefined;
  let mustBreak = false;
  for (const token of tidyPunctuation(tokensOf(json))) {
    if (isCloser(token)) depth--;
    const wantsOwnLine: boolean = token.isComment
      ? token.startsLine
      : isCloser(token)
        ? !isOpener(previous)
        : mustBreak;
    const isOnOwnLine: boolean = wantsOwnLine || previous?.text.startsWith('//') === true;
    const follows = previous?.text === ':' || previous?.isComment || token.isComment ? ' ' : '';
    if (previous) pieces.push(isOnOwnLine ? `\n${'  '.repeat(depth)}` : follows);
    pieces.push(spell(token));
    if (isOpener(token)) depth++;
    mustBreak = token.isComment ? mustBreak || isOnOwnLine : isOpener(token) || token.text === ',';
    previous = token;
  }
  return `${pieces.join('')}\n`;
}
