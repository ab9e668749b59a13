import type { LogReader } from '../../log-format';
import type { Collector } from '../../reading/collector';
import { readLines } from '../../reading/read-lines';

const DELIMITERS = [',', ';', '\t'];

/** Gives a row's cell under a heading, which is in lower case and has blanks for `_`. Nothing if the row or the table lacks it. */
export type Cells = (heading: string) => string | undefined;

/** No cell of a log holds a line end or a quote of its own. */
function split(line: string, delimiter: string): string[] {
  if (!line.includes('"')) return line.split(delimiter);
  const cells = [''];
  line.split('"').forEach((part, place) => {
    const [first = '', ...others] = place % 2 ? [part] : part.split(delimiter);
    cells.push(cells.pop()! + first, ...others);
  });
  return cells;
}

function asHeader(line: string, required: readonly string[]): { delimiter: string; headings: string[] } | undefined {
  const candidates = DELIMITERS.map((delimiter) => ({
    delimiter,
    headings: split(line, delimiter).map((cell) => cell.trim().toLowerCase().replaceAll('_', ' ')),
  }));
  return candidates.find(({ headings }) => required.every((heading) => headings.includes(heading)));
}

/** With a point or a comma, and its thousands apart if that is beyond doubt. NaN for anything else. */
export function numberIn(cell = ''): number {
  const [, , separator] = /^\d{1,3}(([.,'\s])\d{3})(?:\2\d{3})+(?:(?!\2)[.,]\d+)?$/.exec(cell) ?? [];
  const text = separator ? cell.replaceAll(separator, '') : cell;
  return /^[+-]?[\d.,]+(?:e[+-]?\d+)?$/i.test(text) ? Number(text.replace(',', '.')) : NaN;
}

/** A spreadsheet saves a long number as it shows it: `1.7E+15`. */
export function remarkOnRounding(time: string | undefined, out: Collector): void {
  if (time && /^\d(?:[.,]\d{1,11})?e\+/i.test(time))
    out.remark('a spreadsheet has rounded the times of {}, so they are not to be trusted');
}

/** As programs and spreadsheets spell it. */
export function flagIn(cell: string | undefined): boolean | undefined {
  if (/^(?:1(?:[.,]0+)?|true|wahr|vrai|verdadero|vero)$/i.test(cell ?? '')) return true;
  return /^(?:0(?:[.,]0+)?|false|falsch|faux|falso)$/i.test(cell ?? '') ? false : undefined;
}

/**
 * A CSV format that is known by its headings. Lines above them are a title. `readRow` returns what is wrong with a row.
 * `cutHeading` is that of the last cell of a row without a line end.
 */
export function tableReader(
  name: string,
  required: readonly string[],
  readRow: (cells: Cells, out: Collector, cutHeading?: string) => string | undefined,
): LogReader {
  return {
    name,
    isText: true,
    recognises: (head) =>
      head
        .toString('utf8', 0, 1 << 16)
        .split(/[\r\n]/)
        .some((line) => line.length < 4096 && asHeader(line, required)),
    read({ bytes }, out) {
      let header: ReturnType<typeof asHeader>;
      return readLines(bytes, out, ({ text, lineStart, lineEnd, isOpenEnded }) => {
        const line = text.toString('utf8', lineStart, lineEnd);
        if (!header) return void (header = asHeader(line, required));
        const { headings } = header;
        const row = split(line, header.delimiter);
        const problem = readRow(
          (heading) => row[headings.indexOf(heading)]?.trim(),
          out,
          isOpenEnded ? headings[row.length - 1] : undefined,
        );
        // Spreadsheets leave rows of empty cells, and files that were joined repeat the header.
        return problem && row.some((cell) => cell.trim()) && !asHeader(line, required) ? problem : undefined;
      });
    },
  };
}
