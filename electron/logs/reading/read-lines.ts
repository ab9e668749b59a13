import type { Collector } from './collector';
import { LineSplitter } from './lines';
import { Words } from './words';

/** Gets each line that is not blank, at its first word. Returns what is wrong with it, if anything. */
export type LineParser = (words: Words) => string | undefined;

export async function* readLines(
  bytes: AsyncIterable<Buffer>,
  out: Collector,
  parse: LineParser,
): AsyncGenerator<void> {
  const words = new Words();
  const lines = new LineSplitter((text, start, end, number) => {
    words.reset(text, start, end);
    // A power cut leaves zeros where lines should be.
    const problem = words.next()
      ? parse(words)
      : end > start && text[start] === 0
        ? 'it is only zero bytes'
        : undefined;
    if (problem) out.skip('line', number, problem);
  });
  for await (const chunk of bytes) yield lines.push(chunk);
  lines.end();
}
