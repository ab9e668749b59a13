import { formatComputed } from '../../../shared/analysis/math-series';
import { MATH_FOLDER } from '../../../shared/analysis/names';
import { frameAt } from '../../../shared/can/batch';
import { describeErrorFrame } from '../../../shared/can/error-frame';
import { carriesData, Flag, type Frame } from '../../../shared/can/frame';
import { formatFrame } from '../../../shared/can/frame-text';
import { isChannelOf, type Message } from '../../../shared/catalog/model';
import { fillTemplate } from '../../../shared/catalog/template';
import { formatChannelValue } from '../../../shared/codec/format-value';
import type { ChannelValue } from '../../../shared/codec/message-decoder';
import { seriesOf } from '../../../shared/series/series-decoder';
import { printable } from '../../../shared/text/printable';
import { formatSeconds } from '../../../shared/text/time';
import { CHUNK_CHARACTERS } from './csv';
import type { DecodedLog } from './decoded-log';
import type { MathSample } from './math-tap';
import { isWantedOnBus } from './samples';

interface Line {
  /** In microseconds. */
  readonly time: number;
  readonly bus: string;
  readonly frame: Frame;
  readonly message: Message | undefined;
  readonly channels: readonly ChannelValue[];
  readonly math: readonly MathSample[];
}

function text({ time, bus, frame, message, channels, math }: Line): string {
  const { id, flags, data } = frame;
  const name = flags & Flag.Error ? `(error frame: ${describeErrorFrame(id, data)})` : (message?.name ?? '(unknown)');
  const words = [formatSeconds(time), bus, formatFrame(frame), flags & Flag.Sent ? `(sent) ${name}` : name];
  if (message && carriesData(flags) && data.length < message.length)
    words.push(`(short: ${data.length} of ${message.length} bytes)`);
  for (const value of channels)
    words.push(`${value.name}=${formatChannelValue(message!, value)} ${value.channel.unit}`.trimEnd());
  for (const { channel, value } of math)
    words.push(`${MATH_FOLDER}${channel.name}=${formatComputed(value, channel.decimals)} ${channel.unit}`.trimEnd());
  return `${printable(words.join('  '))}\n`;
}

/** What JSON Lines tell of a channel of either kind. */
type Member = Pick<ChannelValue, 'name' | 'values'> & { readonly channel: { readonly unit: string } };

function jsonValue({ values }: Member): string {
  const numbers = values.map((value) => (typeof value === 'bigint' || Number.isFinite(value) ? String(value) : 'null'));
  return numbers.length === 1 ? numbers[0]! : `[${numbers.join(',')}]`;
}

/** By hand, since JSON.stringify can write neither a bigint nor every microsecond of a Unix time. */
function jsonl({ time, bus, frame: { id, flags }, message, channels, math }: Line, withUnits: boolean): string {
  const members = [
    ...channels,
    ...math.map(({ channel, value }) => ({ name: MATH_FOLDER + channel.name, channel, values: [value] })),
  ];
  const object = (member: (value: Member) => string): string =>
    `{${members.map((value) => `${JSON.stringify(value.name)}:${member(value)}`).join(',')}}`;
  const marks =
    (flags & Flag.Sent ? ',"sent":true' : '') +
    (flags & Flag.Remote ? ',"remote":true' : '') +
    (flags & Flag.Error ? ',"error":true' : '');
  const units = withUnits ? `,"units":${object(({ channel }) => JSON.stringify(channel.unit))}` : '';
  return (
    `{"time":${formatSeconds(time).replace(/\.?0+$/, '')},"bus":${JSON.stringify(bus)},` +
    `"id":${id},"extended":${(flags & Flag.Extended) !== 0}${marks},` +
    `"message":${JSON.stringify(message?.name ?? null)},"values":${object(jsonValue)}${units}}\n`
  );
}

function wantedChannels(log: DecodedLog, bus: string, message: Message, { id, data, flags }: Frame): ChannelValue[] {
  const values = log.decoder.decoderOf(message);
  const channels = values.channelValues(data).filter(({ channel }) => isChannelOf(channel, bus, id, flags));
  if (!log.decoding.isWanted) return channels;
  return channels.filter(({ channel }) =>
    seriesOf(message, channel, fillTemplate(channel.path, values.exactValue), (flags & Flag.Sent) !== 0).some(
      ({ id }) => isWantedOnBus(log, id, bus),
    ),
  );
}

/** A line for each frame or, if signals are chosen, for each that holds one of them. */
export async function* frameLines(
  log: DecodedLog,
  format: 'text' | 'jsonl',
  { units = false }: { units?: boolean },
): AsyncGenerator<string> {
  const epoch = log.source.epoch ?? 0;
  for await (const batch of log.batches()) {
    let lines = '';
    for (let index = 0; index < batch.count; index++) {
      const [time, bus, frame] = [batch.time[index]!, batch.bus[index]!, frameAt(batch, index)];
      const message = log.decoder.messageOf(time, bus, frame.id, frame.flags);
      const channels =
        message && carriesData(frame.flags) ? wantedChannels(log, log.buses[bus]!.name, message, frame) : [];
      const math = log.math.take(batch, index, log.buses[bus]?.name) ?? [];
      if (log.decoding.isWanted && channels.length + math.length === 0) continue;
      const line = { time: epoch + time, bus: log.buses[bus]?.name ?? '', frame, message, channels, math };
      lines += format === 'text' ? text(line) : jsonl(line, units);
      if (lines.length < CHUNK_CHARACTERS) continue;
      yield lines;
      lines = '';
    }
    yield lines;
  }
}
