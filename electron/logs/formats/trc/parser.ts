import {
  FD_LENGTHS,
  Flag,
  MAX_CLASSIC_LENGTH,
  MAX_EXTENDED_ID,
  MAX_FD_LENGTH,
  MAX_STANDARD_ID,
} from '../../../../shared/can/frame';
import type { Collector } from '../../reading/collector';
import { fromZonelessTime, parseStart } from '../../reading/local-time';
import { FEWER_BYTES, RUN_TOGETHER } from '../../reading/read-lines';
import type { Words } from '../../reading/words';

/** `$STARTTIME` counts days, and this is the day of 1970. */
export const UNIX_DAY = 25569;
export const DAY_MS = 86_400_000;

/** Of version 2. */
export const FRAME_TYPES = new Map([
  ['DT', 0],
  ['RR', Flag.Remote],
  ['FD', Flag.Fd],
  ['FB', Flag.Fd | Flag.BitRateSwitch],
  ['FE', Flag.Fd | Flag.ErrorStateIndicator],
  ['BI', Flag.Fd | Flag.BitRateSwitch | Flag.ErrorStateIndicator],
]);

/** Version 1 has no `$COLUMNS`. Its type, here `t`, is also the direction. */
const COLUMNS_BY_VERSION = new Map([
  ['1.0', 'NOIlD'],
  ['1.1', 'NOtIlD'],
  ['1.2', 'NOBtIlD'],
  ['1.3', 'NOBtIRlD'],
  ['2.0', 'NOTIdlD'],
  ['2.1', 'NOTBIdRLD'],
]);

const SEMICOLON = 0x3b;
const STATUS_ID = 0xffffffff;
const STANDARD_DIGITS = 4;

export class TrcParser {
  private readonly data = new Uint8Array(MAX_FD_LENGTH);
  private columns = COLUMNS_BY_VERSION.get('1.0')!;
  private hasStartTime = false;

  constructor(private readonly out: Collector) {
    out.origin = null;
  }

  /** Returns what is wrong with the line, if anything. */
  parseLine(words: Words): string | undefined {
    if (words.first === SEMICOLON) return void this.parseComment(words.rest);
    this.hasStartTime = false;
    let [time, channel, id, flags, code, isError] = [NaN, 1, NaN, 0, NaN, false];
    for (const column of this.columns) {
      if (column === 'D' || (isError && column !== 'B')) break;
      if (column === 'O') time = words.scaled(1000);
      else if (column === 'B') channel = words.decimal();
      else if (column === 'l' || column === 'L') code = words.decimal();
      else if (column === 'I') {
        id = words.hex();
        if (words.length > STANDARD_DIGITS || id > MAX_STANDARD_ID) flags |= Flag.Extended;
      } else if (column === 'd' || column === 't') {
        if (words.is('warng')) return undefined;
        isError = words.is('error');
        if (words.is('tx')) flags |= Flag.Sent;
        else if (!isError && !words.is('rx')) return 'its direction is neither Rx nor Tx';
      } else if (column === 'T') {
        const type = words.toString().toUpperCase();
        if (type === 'ST' || type === 'EC' || type === 'EV') return undefined;
        isError = type === 'ER';
        if (!isError && !FRAME_TYPES.has(type)) return 'its type is none of a frame';
        flags |= FRAME_TYPES.get(type) ?? 0;
      }
      const { end } = words;
      if (!words.next() || this.columns[this.columns.indexOf(column) + 1] === 'D') words.start = words.end = end;
    }
    if (Number.isNaN(time + channel)) return 'its time or bus cannot be read';
    return isError
      ? this.out.addError(time, this.out.channel(channel))
      : this.parseData(words, time, channel, id, flags, code);
  }

  private parseData(
    words: Words,
    time: number,
    channel: number,
    id: number,
    flags: number,
    code: number,
  ): string | undefined {
    const { out, data } = this;
    const { end } = words;
    words.next();
    if (words.is('error')) return out.addError(time, out.channel(channel));
    if (id === STATUS_ID) return undefined;
    if (words.is('rtr')) flags |= Flag.Remote;
    words.end = end;
    if (!(id <= MAX_EXTENDED_ID) || Number.isNaN(code)) return 'its ID or length cannot be read';

    const isFd = (flags & Flag.Fd) !== 0;
    const length = isFd
      ? this.columns.includes('L')
        ? (FD_LENGTHS[code] ?? NaN)
        : code
      : Math.min(code, MAX_CLASSIC_LENGTH);
    if (!(length <= MAX_FD_LENGTH) || (!isFd && code >= FD_LENGTHS.length)) return 'it is longer than any frame';
    if (!(flags & Flag.Remote) && !words.bytes(data, length)) return FEWER_BYTES;
    const hasMore = words.next();
    // J1939 rows hold messages that were put together from several frames.
    if (!isFd && code > length && hasMore) return 'it is longer than any frame';
    const problem = isFd
      ? out.add(time, out.channel(channel), id, flags, data, length)
      : out.addClassic(time, out.channel(channel), id, flags, data, code);
    return problem ?? (hasMore && /\s[RT]x\s/i.test(words.rest) ? RUN_TOGETHER : undefined);
  }

  private parseComment(line: string): void {
    const [, keyword, value = ''] = /^;\s*\$(\w+)\s*=\s*([^;]*)/.exec(line) ?? [];
    const text = value.trim();
    if (keyword === 'FILEVERSION')
      this.columns = COLUMNS_BY_VERSION.get(text.replace(',', '.')) ?? COLUMNS_BY_VERSION.get('2.1')!;
    else if (keyword === 'COLUMNS') this.columns = text.replace(/[^a-z]/gi, '');
    else if (keyword === 'STARTTIME') {
      // Its ten decimals are 9 µs apart, and PEAK's clock counts milliseconds.
      this.out.startAt(
        fromZonelessTime(1000 * Math.round((Number(text.replace(',', '.')) - UNIX_DAY) * DAY_MS), this.out),
      );
      this.hasStartTime = true;
    }
    const date = /^;\s*Start time:(.*\d.*)/i.exec(line)?.[1];
    if (date && !this.hasStartTime) this.out.startAt(parseStart(date, this.out));
  }
}
