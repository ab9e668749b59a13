import { parseTree, printParseErrorCode, visit, type ParseError } from 'jsonc-parser';
import type { SourceFile } from '../source-file';
import { attempt, MAX_NESTING, refuse, refuseNesting, TreeValue } from './value';

const MAX_MEGABYTES = 16;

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

const STRING_OR_COMMENT = /"(?:[^"\\\r\n]+|\\.)*"?|\/\/[^\r\n]*|\/\*[^]*?(?:\*\/|$)/g;
/** Enough to tell what a file is. */
const OUTLINE_CHARACTERS = 1 << 16;

/** The start of a JSON file without its comments, for telling its kind even if it is broken. A schema gives `schema`. */
export function outlineOf({ text }: SourceFile): string {
  const outline = text
    .slice(0, OUTLINE_CHARACTERS)
    .replace(STRING_OR_COMMENT, (token) => (token.startsWith('"') ? token : ''))
    .trim();
  // Schemas lie beside the files that they describe, and hold the same keys.
  const isSchema =
    outline.startsWith('{') && /"(?:properties|\$defs)"\s*:/.test(outline) && /"type"\s*:\s*"object"/.test(outline);
  return isSchema ? 'schema' : outline;
}

/** The parser recurses, so depth is measured before it can overflow the stack. */
function checkNesting(source: SourceFile): void {
  let depth = 0;
  const enter = (offset: number): void => {
    if (++depth > MAX_NESTING) refuseNesting(source, offset);
  };
  const leave = (): void => void depth--;
  visit(source.text, { onArrayBegin: enter, onObjectBegin: enter, onArrayEnd: leave, onObjectEnd: leave });
}

/** Nothing if the file is broken. Comments and trailing commas cost only a warning. */
export function parseJson(source: SourceFile): TreeValue | undefined {
  if (source.exceeds(MAX_MEGABYTES, 'JSON')) return undefined;
  return attempt(() => {
    checkNesting(source);
    const liberties: ParseError[] = [];
    const errors: ParseError[] = [];
    let root = parseTree(source.text, liberties, { disallowComments: true });
    if (liberties.length > 0) root = parseTree(source.text, errors, { allowTrailingComma: true });

    if (errors[0]) {
      const advice = SYNTAX_ADVICE[printParseErrorCode(errors[0].error)] ?? 'this cannot be read';
      refuse(source, errors[0].offset, 'json-syntax', `broken JSON: ${advice}`);
    }
    if (liberties[0]) {
      const advice = 'comments and trailing commas are not JSON; remove them for other tools to read the file';
      source.report('warning', liberties[0].offset, 'json-extension', advice);
    }
    return root && new TreeValue(source, root, 'the file');
  });
}
