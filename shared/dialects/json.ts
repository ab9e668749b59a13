import { parseTree, printParseErrorCode, visit, type Node, type ParseError } from 'jsonc-parser';
import type { Position } from '../catalog/diagnostic';
import type { SourceFile } from './source-file';

export const MAX_NESTING = 64;

const SYNTAX_ADVICE: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidSymbol: 'this is no JSON value; text needs straight double quotes',
  InvalidNumberFormat: 'this is no number',
  PropertyNameExpected: 'a key in double quotes should be here',
  ValueExpected: 'a value should be here',
  ColonExpected: 'a colon should follow the key',
  CommaExpected: 'a comma is missing before this',
  CloseBraceExpected: 'a closing } is missing',
  CloseBracketExpected: 'a closing ] is missing',
  EndOfFileExpected: 'the file should end before this',
  UnexpectedEndOfString: 'this text has no closing quote',
  InvalidEscapeCharacter: 'a backslash in text must be doubled',
  InvalidCharacter: 'a tab or control character in text must be escaped',
};

/** Thrown at a value that cannot be used, after the problem was reported. `attempt` sets how much it costs. */
class Unusable extends Error {}

/** The result of `read`, or nothing if it met an unusable value. */
export function attempt<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Unusable) return undefined;
    throw error;
  }
}

/** A value of a JSON file that knows where it stands, so that every complaint has a line and a column. */
export class JsonValue {
  constructor(
    private readonly source: SourceFile,
    private readonly node: Node,
    private readonly title: string,
  ) {}

  get type(): Node['type'] {
    return this.node.type;
  }

  get position(): Position {
    return this.source.positionAt(this.node.offset);
  }

  warn(rule: string, message: string): void {
    this.source.report('warning', this.node.offset, rule, message);
  }

  fail(rule: string, message: string): never {
    this.source.report('error', this.node.offset, rule, message);
    throw new Unusable();
  }

  /** Null counts as absent. Of a repeated key the last stands, as in every JSON reader. */
  optional(key: string): JsonValue | undefined {
    this.expect('object', 'an object in { }');
    const value = this.node.children?.findLast((property) => property.children?.[0]?.value === key)?.children?.[1];
    return value && value.type !== 'null' ? new JsonValue(this.source, value, `"${key}"`) : undefined;
  }

  required(key: string): JsonValue {
    return this.optional(key) ?? this.fail('missing-key', `"${key}" is missing here; add it`);
  }

  items(): JsonValue[] {
    this.expect('array', 'a list in [ ]');
    return (this.node.children ?? []).map((item) => new JsonValue(this.source, item, `an item of ${this.title}`));
  }

  string(): string {
    return this.expect('string', 'text in quotes') as string;
  }

  boolean(): boolean {
    return this.expect('boolean', 'true or false') as boolean;
  }

  /** Also takes a number in quotes. */
  number(): number {
    const { type } = this.node;
    const written = String(this.node.value).trim();
    const value = (type === 'number' || type === 'string') && written !== '' ? Number(written) : NaN;
    return Number.isFinite(value) ? value : this.fail('wrong-type', `${this.title} must be a number`);
  }

  integer(lowest: number, highest: number): number {
    const value = this.number();
    if (Number.isInteger(value) && value >= lowest && value <= highest) return value;
    return this.fail('out-of-range', `${this.title} must be a whole number from ${lowest} to ${highest}`);
  }

  private expect(type: Node['type'], description: string): unknown {
    if (this.node.type !== type) this.fail('wrong-type', `${this.title} must be ${description}`);
    return this.node.value;
  }
}

/** The parser recurses, so depth is measured before it can overflow the stack. */
function checkNesting(source: SourceFile): void {
  let depth = 0;
  const enter = (offset: number): void => {
    if (++depth <= MAX_NESTING) return;
    source.report('error', offset, 'too-deep', `the file nests more than ${MAX_NESTING} levels deep`);
    throw new Unusable();
  };
  const leave = (): void => void depth--;
  visit(source.text, { onArrayBegin: enter, onObjectBegin: enter, onArrayEnd: leave, onObjectEnd: leave });
}

/** Nothing if the file is broken. Comments and trailing commas cost only a warning. */
export function parseJson(source: SourceFile): JsonValue | undefined {
  return attempt(() => {
    checkNesting(source);
    const liberties: ParseError[] = [];
    const errors: ParseError[] = [];
    let root = parseTree(source.text, liberties, { disallowComments: true });
    if (liberties.length > 0) root = parseTree(source.text, errors, { allowTrailingComma: true });

    if (errors[0]) {
      const advice = SYNTAX_ADVICE[printParseErrorCode(errors[0].error)] ?? 'this cannot be read';
      source.report('error', errors[0].offset, 'json-syntax', `broken JSON: ${advice}`);
      return undefined;
    }
    if (liberties[0]) {
      const advice = 'comments and trailing commas are not JSON; remove them for other tools to read the file';
      source.report('warning', liberties[0].offset, 'json-extension', advice);
    }
    return root && new JsonValue(source, root, 'the file');
  });
}
