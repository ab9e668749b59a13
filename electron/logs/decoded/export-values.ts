import { extendCatalog, extendEras } from '../../../shared/analysis/extend-catalog';
import type { ValueFormat } from '../../../shared/api/logs';
import { UserError } from '../../../shared/errors';
import { cutLog, rangeOf, type Cut } from '../cut';
import type { LogSource } from '../log-format';
import { writeChunks, writeWhole } from '../write-log';
import { resampledTable, sampleTable } from './csv';
import { DecodedLog } from './decoded-log';
import type { Decoding } from './decoding';
import { frameLines } from './lines';
import { MathTap } from './math-tap';
import { parquetTable } from './parquet';
import { LONGEST_HOLD } from './resampler';
import { Spreadsheet } from './spreadsheet';
import { writeSqlite } from './sqlite';

export interface ValueOptions {
  readonly format: ValueFormat;
  readonly cut: Cut;
  /** For CSV: the step, in milliseconds, of a table with a column for each signal. */
  readonly every?: number;
  /** For CSV. */
  readonly semicolons?: boolean;
  /** For JSON Lines. */
  readonly units?: boolean;
}

/** A path, or what takes the chunks in place of a file. */
export type Output = string | ((chunks: AsyncIterable<string | Uint8Array>) => Promise<void>);

async function* csvTable(log: DecodedLog, { every, semicolons, cut }: ValueOptions): AsyncGenerator<string> {
  const sheet = new Spreadsheet(semicolons);
  const { from } = rangeOf(cut, log.source.epoch);
  yield* every === undefined
    ? sampleTable(log, sheet)
    : resampledTable(log, sheet, { step: Math.round(every * 1000), from });
  if (sheet.warning) log.warn(sheet.warning);
}

/** What must be read for a cut: the first rows of a resampled table hold values from before it. */
export function framesNeeded({ cut, every }: ValueOptions): Cut {
  return every === undefined || cut.from === undefined ? cut : { ...cut, from: cut.from - LONGEST_HOLD };
}

/** Returns the warnings. */
export async function exportValues(
  source: LogSource,
  plain: Decoding,
  options: ValueOptions,
  output: Output,
): Promise<string[]> {
  const decoding = {
    ...plain,
    catalog: extendCatalog(plain.catalog, plain),
    earlier: extendEras(plain.earlier, plain),
  };
  const math = new MathTap(source, decoding);
  const log = new DecodedLog(cutLog(math.source, framesNeeded(options)), decoding, math);
  const { format } = options;
  if (format === 'sqlite') {
    if (typeof output !== 'string') throw new UserError('SQLite can be written only to a file.');
    await writeWhole(output, (temporary) => writeSqlite(log, temporary));
  } else {
    const chunks =
      format === 'csv'
        ? csvTable(log, options)
        : format === 'parquet'
          ? parquetTable(log)
          : frameLines(log, format, options);
    await (typeof output === 'string' ? writeChunks(output, chunks) : output(chunks));
  }
  return log.warnings;
}
