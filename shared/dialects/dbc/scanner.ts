import type { SourceFile } from '../source-file';

/** What a file customarily lists under `NS_`. */
export const SYMBOLS = `NS_DESC_ CM_ BA_DEF_ BA_ VAL_ CAT_DEF_ CAT_ FILTER BA_DEF_DEF_ EV_DATA_ ENVVAR_DATA_ SGTYPE_
  SGTYPE_VAL_ BA_DEF_SGTYPE_ BA_SGTYPE_ SIG_TYPE_REF_ VAL_TABLE_ SIG_GROUP_ SIG_VALTYPE_ SIGTYPE_VALTYPE_ BO_TX_BU_
  BA_DEF_REL_ BA_REL_ BA_DEF_DEF_REL_ BU_SG_REL_ BU_EV_REL_ BU_BO_REL_ SG_MUL_VAL_`.split(/\s+/);

const KEYWORDS = new Set(['VERSION', 'NS_', 'BS_', 'BU_', 'BO_', 'SG_', 'EV_', ...SYMBOLS]);

const WORD = /[^\s:;,"|@]+/y;
const NUMBER = /[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy;
const UNSIGNED = /0x[0-9a-f]+|\d+/iy;
const REST_OF_LINE = /[^\r\n]*/y;
const NEEDS_CLEANING = /[\\\r]/;
const STATEMENT_END = /[ \t]*;[ \t]*(?:[\r\n]|$)/y;

const [LINE_FEED, CARRIAGE_RETURN, SPACE, SLASH, NO_BREAK_SPACE, BYTE_ORDER_MARK] = [10, 13, 32, 47, 0xa0, 0xfeff];

/** Thrown where a statement stops making sense. It is no Error, since a stack trace for each would be slow. */
export class Unexpected {
  constructor(
    readonly offset: number,
    readonly expected: string,
  ) {}
}

export function isKeyword(word: string | undefined): boolean {
  return word !== undefined && KEYWORDS.has(word);
}

/** Reads the tokens of a DBC file. It always rests on the next one. */
export class Scanner {
  offset = 0;
  /** Whether the next token is the first of its line. */
  startsLine = true;
  private lastEnd = 0;
  private readonly text: string;

  constructor(readonly source: SourceFile) {
    this.text = source.text;
    this.moveTo(0);
    this.startsLine = true;
  }

  get isAtEnd(): boolean {
    return this.offset >= this.text.length;
  }

  /** A statement that lacks its end must not run into the next. */
  get isAtStatement(): boolean {
    return this.isAtEnd || (this.startsLine && isKeyword(this.peekWord()));
  }

  /** Just behind the last token. */
  get behind(): number {
    return this.lastEnd;
  }

  /** The white space and comments before the next token. */
  get gap(): string {
    return this.text.slice(this.lastEnd, this.offset);
  }

  fail(expected: string): never {
    // eslint-disable-next-line @typescript-eslint/only-throw-error -- see `Unexpected`
    throw new Unexpected(this.startsLine || this.isAtEnd ? this.lastEnd : this.offset, expected);
  }

  peekWord(): string | undefined {
    return this.match(WORD);
  }

  isAt(character: string): boolean {
    return this.text[this.offset] === character;
  }

  get isAtNumber(): boolean {
    return this.endOf(NUMBER) >= 0;
  }

  accept(text: string): boolean {
    if (!this.text.startsWith(text, this.offset)) return false;
    this.moveTo(this.offset + text.length);
    return true;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.fail(`"${text}"`);
  }

  /** Any word, a keyword too. */
  word(): string {
    return this.take(WORD, 'a keyword');
  }

  name(what: string): string {
    return this.isAtStatement ? this.fail(what) : this.take(WORD, what);
  }

  /** As it is written, so that 64-bit integers keep their digits. */
  numeral(what: string): string {
    return this.take(NUMBER, what);
  }

  number(what: string): number {
    return Number(this.numeral(what));
  }

  unsigned(what: string): number {
    return Number(this.take(UNSIGNED, what));
  }

  string(what: string, { spansLines = true } = {}): string {
    if (!this.isAt('"')) this.fail(`${what} in quotes`);
    const start = this.offset + 1;
    const limit = spansLines ? this.text.length : this.endOf(REST_OF_LINE);
    let end = this.text.indexOf('"', start);
    while (end >= 0 && this.text[end - 1] === '\\' && !this.closesAfterBackslash(end, limit)) {
      end = this.text.indexOf('"', end + 1);
    }
    if (end < 0 || end >= limit) this.fail(`${what} with a closing quote`);
    this.moveTo(end + 1);
    const content = this.text.slice(start, end);
    return NEEDS_CLEANING.test(content) ? content.replaceAll('\\"', '"').replace(/\r\n?/g, '\n') : content;
  }

  /** Passes over one token of any kind. */
  skipToken(): void {
    if (this.isAt('"')) this.string('text');
    else this.moveTo(this.offset + (this.peekWord()?.length ?? 1));
  }

  skipLine(): void {
    this.moveTo(this.endOf(REST_OF_LINE));
  }

  /** Goes to the next line after `offset` that starts with a keyword, and returns what it passed over. */
  resumeAfter(offset: number): string {
    this.offset = offset;
    do this.skipLine();
    while (!this.isAtStatement);
    return this.text.slice(offset, this.offset);
  }

  /** A backslash makes a quote part of the text, except where the text plainly ends there, as in `"C:\";`. */
  private closesAfterBackslash(quote: number, limit: number): boolean {
    const next = this.text.indexOf('"', quote + 1);
    if (next < 0 || next >= limit) return true;
    STATEMENT_END.lastIndex = quote + 1;
    if (!STATEMENT_END.test(this.text)) return false;
    const { offset, startsLine, lastEnd } = this;
    this.moveTo(STATEMENT_END.lastIndex - 1);
    const closes = this.isAtStatement;
    Object.assign(this, { offset, startsLine, lastEnd });
    return closes;
  }

  /** Where a match from here ends, else -1. */
  private endOf(pattern: RegExp): number {
    pattern.lastIndex = this.offset;
    return pattern.test(this.text) ? pattern.lastIndex : -1;
  }

  private match(pattern: RegExp): string | undefined {
    const end = this.endOf(pattern);
    return end < 0 ? undefined : this.text.slice(this.offset, end);
  }

  private take(pattern: RegExp, what: string): string {
    const token = this.match(pattern) ?? this.fail(what);
    this.moveTo(this.offset + token.length);
    return token;
  }

  /** Then passes over white space and `//` comments. */
  private moveTo(offset: number): void {
    const { text } = this;
    this.lastEnd = offset;
    this.startsLine = false;
    for (this.offset = offset; this.offset < text.length; this.offset++) {
      const code = text.charCodeAt(this.offset);
      if (code === LINE_FEED || code === CARRIAGE_RETURN) this.startsLine = true;
      else if (code === SLASH && text.charCodeAt(this.offset + 1) === SLASH) {
        this.offset = this.endOf(REST_OF_LINE) - 1;
      } else if (code > SPACE && code !== NO_BREAK_SPACE && code !== BYTE_ORDER_MARK) return;
    }
  }
}
