import { carriesData, Flag, type Frame } from '../../shared/can/frame';
import { formatFrame } from '../../shared/can/frame-text';
import type { FrameDecoder } from '../../shared/codec/frame-decoder';
import { describeFrame } from '../../shared/series/frame-rows';
import { printable } from '../../shared/text/printable';
import { formatSeconds } from '../logs/candump';

/** One line for a frame. `time` is in microseconds. */
type LineFormat = (decoder: FrameDecoder, time: number, bus: number, frame: Frame) => string;

const text: LineFormat = (decoder, time, bus, frame) => {
  const row = describeFrame(decoder, time, bus, frame);
  const name = frame.flags & Flag.Error ? `(error frame: ${row.name})` : (row.name ?? '(unknown)');
  const words = [formatSeconds(time), row.bus, formatFrame(frame), frame.flags & Flag.Sent ? `(sent) ${name}` : name];
  if (row.expectedLength !== null) words.push(`(short: ${frame.data.length} of ${row.expectedLength} bytes)`);
  for (const value of row.values) words.push(`${value.name}=${value.text} ${value.unit}`.trimEnd());
  return `${printable(words.join('  '))}\n`;
};

/** By hand, since JSON.stringify can write neither a bigint nor every microsecond of a Unix time. */
const jsonl: LineFormat = (decoder, time, bus, { id, flags, data }) => {
  const message = decoder.messageOf(time, bus, id, flags);
  const channels = message && carriesData(flags) ? decoder.decoderOf(message).channelValues(data) : [];
  const members = channels.map(({ name, values }) => {
    const numbers = values.map((value) =>
      typeof value === 'bigint' || Number.isFinite(value) ? String(value) : 'null',
    );
    return `${JSON.stringify(name)}:${numbers.length === 1 ? numbers[0] : `[${numbers.join(',')}]`}`;
  });
  const marks =
    (flags & Flag.Sent ? ',"sent":true' : '') +
    (flags & Flag.Remote ? ',"remote":true' : '') +
    (flags & Flag.Error ? ',"error":true' : '');
  return (
    `{"time":${formatSeconds(time).replace(/\.?0+$/, '')},"bus":${JSON.stringify(decoder.buses[bus]?.name ?? '')},` +
    `"id":${id},"extended":${(flags & Flag.Extended) !== 0}${marks},` +
    `"message":${JSON.stringify(message?.name ?? null)},"values":{${members.join(',')}}}\n`
  );
};

export const LINE_FORMATS = { text, jsonl };
