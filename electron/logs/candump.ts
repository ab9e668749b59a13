import type { RecordingEvent } from '../../shared/api/events';
import { frameAt, type FrameBatch } from '../../shared/can/batch';
import { Flag, type Frame } from '../../shared/can/frame';
import { formatFrame } from '../../shared/can/frame-text';
import { UserError } from '../../shared/errors';
import { plural } from '../../shared/text/plural';
import { CandumpParser } from './candump-parser';
import { LineSplitter } from './lines';
import { peek, type LogFormat } from './log-format';

/** Microseconds as seconds with six decimals, without the rounding of a float. */
export function formatSeconds(micros: number): string {
  const size = Math.abs(micros);
  return `${micros < 0 ? '-' : ''}${Math.floor(size / 1e6)}.${String(size % 1e6).padStart(6, '0')}`;
}

/** `time` is in microseconds, and `bus` has no blanks. */
export function candumpLine(time: number, bus: string, frame: Frame): string {
  const direction = frame.flags & Flag.Sent ? ' T' : '';
  return `(${formatSeconds(time).padStart(17, '0')}) ${bus} ${formatFrame(frame)}${direction}\n`;
}

export function candumpName(bus: string): string {
  return bus.replace(/[\s\p{Cc}]/gu, '_');
}

export const candump: LogFormat = {
  name: 'candump',
  extension: '.log',

  recognises: (head) => /^[ \t]*\(\d+(?:[.,]\d+)?\)[ \t]+\S+[ \t]+[0-9a-f]+#/im.test(head.toString('latin1')),

  async read(bytes, title) {
    const parser = new CandumpParser();
    const events: RecordingEvent[] = [];
    const warnings: string[] = [];
    let skipped = 0;
    let firstProblem = '';
    const lines = new LineSplitter((text, start, end, number) => {
      const problem = parser.parseLine(text, start, end);
      if (problem && skipped++ === 0) firstProblem = `line ${number}: ${problem}`;
    });
    const report = (kind: RecordingEvent['kind'], count: number, text: string): void => {
      if (count === 0) return;
      events.push({ time: parser.lastTime, kind, bus: null, count, text });
      warnings.push(`${title}: ${text}`);
    };

    async function* parse(): AsyncGenerator<FrameBatch> {
      for await (const chunk of bytes) {
        lines.push(chunk);
        if (parser.frames.count > 0) yield parser.frames.take();
      }
      lines.end();
      if (parser.frames.count > 0) yield parser.frames.take();
      report('malformed', skipped, `skipped ${plural(skipped, 'line')}. The first is ${firstProblem}.`);
      report('lost', parser.dropped, `candump lost ${plural(parser.dropped, 'frame')} while it wrote this log.`);
    }

    const [first, batches] = await peek(parse());
    if (!first) throw new UserError(`${title} has no frame that can be read (${firstProblem}).`);
    return { epoch: parser.epoch ?? null, buses: parser.buses, definitions: [], events, warnings, batches };
  },

  async *write(source) {
    for await (const batch of source.batches) {
      const names = source.buses.map((bus) => candumpName(bus.name));
      let text = '';
      for (let index = 0; index < batch.count; index++) {
        text += candumpLine((source.epoch ?? 0) + batch.time[index]!, names[batch.bus[index]!]!, frameAt(batch, index));
      }
      yield text;
    }
  },
};
