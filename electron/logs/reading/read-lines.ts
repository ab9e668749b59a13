import type { Collector } from './collector';
import { LineSplitter, type LineShortcut } from './lines';
import { Words } from './words';

/** Gets each line that is not blank, at its first word. Returns what is wrong with it, if anything. */
export type LineParser = (words: Words) => string | undefined;

export const CUT_OFF = 'it is cut off';
export const FEWER_BYTES = 'it has fewer bytes than its length says';
export const RUN_TOGETHER = 'a line end is missing in it, so its second frame is lost';

/** Anything else behind a gap may be the rest of a number. */
const LINE_START = /^(?:[ \t(;]|date )/;

export async function* readLines(
  bytes: AsyncIterable<Buffer>,
  out: Collector,
  parse: LineParser,
  shortcut?: LineShortcut,
): AsyncGenerator<void> {
  const words = new Words();
  let [hasZeros, hasEnded] = [false, false];

  function parsePiece(text: Buffer, start: number, end: number, isOpenEnded: boolean): string | undefined {
    words.reset(text, start, end);
    words.isOpenEnded = isOpenEnded;
    return words.next() ? parse(words) : undefined;
  }

  /** A power cut leaves zeros where lines should be. What stands on their two sides is not one line. */
  function parseAroundZeros(line: Buffer): string {
    for (const { 0: piece, index } of line.toString('latin1').matchAll(/[^\0]+/g)) {
      const end = index + piece.length;
      if (index === 0 || LINE_START.test(piece)) parsePiece(line, index, end, hasEnded || end < line.length);
    }
    return line.some(Boolean) ? 'zero bytes stand in place of a part of it' : 'it is only zero bytes';
  }

  const lines = new LineSplitter((text, start, end, number) => {
    const problem =
      hasZeros && text.subarray(start, end).includes(0)
        ? parseAroundZeros(text.subarray(start, end))
        : parsePiece(text, start, end, hasEnded);
    if (problem) out.skip('line', number, problem);
  }, shortcut);
  for await (const chunk of bytes) {
    hasZeros ||= chunk.includes(0);
    lines.push(chunk);
    yield;
  }
  hasEnded = true;
  lines.end();
}
