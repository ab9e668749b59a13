import { frameAt } from '../../../../shared/can/batch';
import { Flag, wireLength, type Frame } from '../../../../shared/can/frame';
import { hex, hexBytes } from '../../../../shared/can/hex';
import type { LogReader, LogWriter } from '../../log-format';
import { toWallClock } from '../../reading/local-time';
import { readLines } from '../../reading/read-lines';
import { lengthCodeOf, NumberedLog, type Shortfalls } from '../../writing';
import { DAY_MS, FRAME_TYPES, TrcParser, UNIX_DAY } from './parser';

const TYPE_FLAGS = Flag.Remote | Flag.Fd | Flag.BitRateSwitch | Flag.ErrorStateIndicator;
const TYPE_OF_FLAGS = new Map([...FRAME_TYPES].map(([type, flags]) => [flags, type]));

export const trcReader: LogReader = {
  name: 'trc',
  isText: true,
  recognises: (head) =>
    /^[ \t]*(?:;\s*\$FILEVERSION\s*=|\d+\)[ \t]+\d+[ \t]+[0-9a-f]{4,8}[ \t]+\d\b)/im.test(head.toString('latin1')),
  read({ bytes }, out) {
    const parser = new TrcParser(out);
    return readLines(bytes, out, (words) => parser.parseLine(words));
  },
};

function startDays(start: number | null): string {
  if (start === null) return UNIX_DAY.toFixed(10);
  const [year, month, ...rest] = toWallClock(start);
  return (UNIX_DAY + Date.UTC(year, month - 1, ...rest) / DAY_MS).toFixed(10);
}

function frameText(channel: number, frame: Frame, shortfalls: Shortfalls): string {
  const { id, flags, data } = frame;
  const bus = String(channel).padEnd(2);
  if (flags & Flag.Error) {
    shortfalls.noteError(frame);
    return `ER ${bus}        - Rx -  5    00 00 00 00 00`;
  }
  const padding = flags & Flag.Fd ? wireLength(data.length) - data.length : 0;
  if (padding > 0) shortfalls.note('got zeros up to a length that FD has');
  const head = `${TYPE_OF_FLAGS.get(flags & TYPE_FLAGS) ?? 'FD'} ${bus} ${hex(id, flags & Flag.Extended ? 8 : 4).padStart(8)} ${flags & Flag.Sent ? 'Tx' : 'Rx'}`;
  const bytes = flags & Flag.Remote ? '' : hexBytes(data, ' ') + ' 00'.repeat(padding);
  return `${head} -  ${String(lengthCodeOf(frame)).padEnd(4)} ${bytes}`.trimEnd();
}

export const trcWriter: LogWriter = async function* (source, warn) {
  const log = await NumberedLog.of(source);
  yield `;$FILEVERSION=2.1\r\n;$STARTTIME=${startDays(log.start)}\r\n;$COLUMNS=N,O,T,B,I,d,R,L,D\r\n;\r\n`;
  let number = 0;
  for await (const batch of log.batches) {
    let text = '';
    for (let index = 0; index < batch.count; index++) {
      const time = log.sinceStart(batch.time[index]!);
      const milliseconds = `${Math.floor(time / 1000)}.${String(time % 1000).padStart(3, '0')}`;
      const frame = frameText(log.channelOf(batch.bus[index]!), frameAt(batch, index), log.shortfalls);
      text += `${String(++number).padStart(7)} ${milliseconds.padStart(13)} ${frame}\r\n`;
    }
    yield text;
  }
  log.tell(warn);
};
