import { createReadStream } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { createInterface } from 'node:readline';
import { UserError } from '../../../shared/errors';
import { idOnBus, SeriesLookup } from '../../../shared/series/series-id';
import { plural } from '../../../shared/text/plural';
import { byPath } from '../../../shared/text/path-order';
import { closeStream } from '../../files/closing';
import { fileError } from '../../files/errors';
import { temporaryFile } from '../../files/temporary';
import type { DecodedLog } from './decoded-log';
import { definedSeries } from './decoding';
import { Resampler, type Grid } from './resampler';
import { SAMPLE_HEADINGS, samplesOf, type Series } from './samples';
import type { Spreadsheet } from './spreadsheet';
import { TimeOrder } from './time-order';

export const CHUNK_CHARACTERS = 1 << 18;
/** What a spreadsheet has, less the two of the time. */
const MOST_COLUMNS = 16_382;

/** A row for each sample. */
export async function* sampleTable(log: DecodedLog, sheet: Spreadsheet): AsyncGenerator<string> {
  const texts: { names: string; unit: string }[] = [];
  let header = sheet.header(SAMPLE_HEADINGS);
  let [lastTime, times] = [NaN, ''];
  for await (const samples of samplesOf(log)) {
    let text = header;
    header = '';
    for (const { time, series, value, label } of samples) {
      const { names, unit } = (texts[series.number] ??= {
        names: [series.bus, series.message, series.name].map((name) => sheet.text(name)).join(sheet.delimiter),
        unit: sheet.text(series.unit),
      });
      if (time !== lastTime) times = sheet.times(log.source.epoch, (lastTime = time));
      text += sheet.row([times, names, sheet.number(value), unit, label === null ? '' : sheet.text(label)]);
    }
    yield text;
  }
  yield header;
}

/** Columns for the chosen series that have had no value. No row has a cell of their number. */
function emptyColumns({ decoding }: DecodedLog, filled: readonly Series[]): Series[] {
  const present = new Set(filled.flatMap(({ path, bus }) => [path, idOnBus(path, bus)]));
  const absent = (decoding.chosen ?? []).filter((id) => !present.has(id));
  if (absent.length === 0) return [];
  const defined = new SeriesLookup(definedSeries(decoding));
  return absent.map((path) => {
    const unit = defined.infoOf(path)?.unit ?? '';
    return { number: filled.length, bus: '', message: '', name: path, path, unit };
  });
}

function describeEmpty([first, ...others]: readonly Series[]): string {
  return others.length === 0
    ? `the column of ${first!.path} is empty: it has no value in the range.`
    : `${others.length + 1} columns, such as ${first!.path}, are empty: they have no value in the range.`;
}

function checkWidth(columns: number): void {
  if (columns > MOST_COLUMNS)
    throw new UserError(`A table can have ${plural(MOST_COLUMNS, 'signal')} side by side. Choose some of them.`);
}

function headingsOf(columns: readonly Series[]): string[] {
  const buses = new Map<string, Set<string>>();
  for (const { path, bus } of columns) buses.set(path, (buses.get(path) ?? new Set<string>()).add(bus));
  return columns.map(({ path, bus, unit, isSplit }) => {
    const needsBus = buses.get(path)!.size > 1 || isSplit?.();
    return (needsBus ? idOnBus(path, bus) : path) + (unit && ` [${unit}]`);
  });
}

/** A column for each series. Which there are is known only at the end, so the rows wait in a file. */
export async function* resampledTable(log: DecodedLog, sheet: Spreadsheet, grid: Grid): AsyncGenerator<string> {
  const resampler = new Resampler(grid);
  const order = new TimeOrder(() => log.source.epoch === null);
  async function* unsortedRows(): AsyncGenerator<string> {
    let [text, hasRows] = ['', false];
    for await (const { time, values } of resampler.rows(order.sort(samplesOf(log)))) {
      hasRows = true;
      checkWidth(values.length);
      text += `${sheet.times(log.source.epoch, time)}\t${values.map((value) => sheet.number(value)).join('\t')}\n`;
      if (text.length < CHUNK_CHARACTERS) continue;
      yield text;
      text = '';
    }
    if (order.tooLate > 0)
      log.warn(`${plural(order.tooLate, 'value')} stood too far behind later ones in the log, and are in no row.`);
    if (order.restarts > 0)
      log.warn(
        `the log's time steps far back ${plural(order.restarts, 'time')}, and the table's rows start again there.`,
      );
    if (!hasRows && resampler.series.length > 0) log.warn('the table has no rows: no signal has a value in the range.');
    yield text;
  }

  const waiting = temporaryFile();
  try {
    await writeFile(waiting.path, unsortedRows()).catch((error: unknown) => {
      throw fileError('write', waiting.path, error);
    });
    const empty = emptyColumns(log, resampler.series);
    if (empty.length > 0) log.warn(describeEmpty(empty));
    const columns = [...resampler.series, ...empty].sort((a, b) => byPath(a.path, b.path));
    checkWidth(columns.length);
    let text = sheet.header(['time', 'elapsed', ...headingsOf(columns)]);
    const input = createReadStream(waiting.path);
    try {
      for await (const line of createInterface({ input })) {
        const cells = line.split('\t');
        text += sheet.row([cells[0]!, ...columns.map(({ number }) => cells[number + 1] ?? '')]);
        if (text.length < CHUNK_CHARACTERS) continue;
        yield text;
        text = '';
      }
    } finally {
      await closeStream(input);
    }
    yield text;
  } finally {
    waiting.remove();
  }
}
