import { formatSeconds } from '../../../shared/text/time';

/** Without it, Excel takes UTF-8 for the local code page. */
const BYTE_ORDER_MARK = '\ufeff';
const MOST_ROWS = 1_048_576;

/** Spells the cells of a CSV file so that a spreadsheet reads each as what it is. */
export class Spreadsheet {
  readonly delimiter: string;
  private rows = 0;

  /** Where numbers have decimal commas, spreadsheets expect `semicolons` between cells. */
  constructor(private readonly semicolons = false) {
    this.delimiter = semicolons ? ';' : ',';
  }

  /** Set once there are more rows than a spreadsheet shows. */
  get warning(): string | undefined {
    return this.rows > MOST_ROWS
      ? `the table has ${this.rows.toLocaleString('en-US')} rows, of which a spreadsheet shows ${MOST_ROWS.toLocaleString('en-US')}. For one, choose fewer signals, or resample.`
      : undefined;
  }

  /** An apostrophe keeps it from being run as a formula. */
  text(text: string): string {
    const safe = /^(?:\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(text) ? `'${text}` : text;
    return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
  }

  /** Empty for NaN and infinity. */
  number(value: number | bigint): string {
    return typeof value === 'bigint' || Number.isFinite(value) ? this.localised(String(value)) : '';
  }

  /** The cells `time` and `elapsed`. */
  times(epoch: number | null, time: number): string {
    return this.localised(formatSeconds((epoch ?? 0) + time)) + this.delimiter + this.localised(formatSeconds(time));
  }

  header(headings: readonly string[]): string {
    return BYTE_ORDER_MARK + this.row(headings.map((heading) => this.text(heading)));
  }

  row(cells: readonly string[]): string {
    this.rows++;
    return `${cells.join(this.delimiter)}\r\n`;
  }

  private localised(digits: string): string {
    return this.semicolons ? digits.replace('.', ',') : digits;
  }
}
