import type { FramePage, FrameRow } from '../api/results';
import { describeErrorFrame } from '../can/error-frame';
import { carriesData, Flag, type Frame } from '../can/frame';
import { parseIdRange } from '../can/hex';
import { templateText } from '../catalog/template';
import { formatChannelValue } from '../codec/format-value';
import type { FrameDecoder } from '../codec/frame-decoder';
import { isChannelOf, type Message } from '../catalog/model';
import type { Monitor } from './monitor';

export function describeFrame(decoder: FrameDecoder, time: number, bus: number, frame: Frame): Omit<FrameRow, 'key'> {
  const { id, flags, data } = frame;
  const message = decoder.messageOf(time, bus, id, flags);
  const decodes = message && carriesData(flags);
  const values = (decodes ? decoder.decoderOf(message).channelValues(data) : []).filter(({ channel }) =>
    isChannelOf(channel, decoder.buses[bus]?.name, id, flags),
  );
  return {
    time,
    bus: decoder.buses[bus]?.name ?? '?',
    id,
    flags,
    data: data.slice(),
    name: flags & Flag.Error ? describeErrorFrame(id, data) : (message?.name ?? null),
    expectedLength: decodes && data.length < message.length ? message.length : null,
    values: values.map((value) => ({
      name: value.name,
      text: formatChannelValue(message!, value),
      unit: value.channel.unit,
    })),
  };
}

/** Gives the same answer for all frames of a stream. */
export type FrameFilter = (bus: number, id: number, flags: number) => boolean;

function searchText({ name, command, channels }: Message): string {
  return [name, command?.key, ...channels.map((channel) => templateText(channel.path))].join('\n').toLowerCase();
}

/** Hex IDs, ranges and parts of names, of which one must match. Nothing if the text asks for all frames. */
export function parseFilter(text: string, decoder: FrameDecoder): FrameFilter | undefined {
  const terms = text.toLowerCase().match(/[^\s,]+/g);
  if (!terms) return undefined;
  const ranges = terms.map(parseIdRange).filter((range) => range !== undefined);
  const isNamed = (name: string): boolean => terms.some((term) => name.includes(term));
  const named = new Set(decoder.messages.filter((message) => isNamed(searchText(message))));
  return (bus, id, flags) => {
    if (flags & Flag.Error) return terms.includes('error');
    if (ranges.some(([from, to]) => id >= from && id <= to)) return true;
    return decoder
      .messagesOf(bus, id, flags)
      .some((message) => (message ? named.has(message) : terms.includes('unknown')));
  };
}

export function pageById(monitor: Monitor, now: number, filterText: string, first: number, count: number): FramePage {
  const decoder = monitor.decoder.frames;
  const filter = parseFilter(filterText, decoder);
  const streams = monitor
    .streamList()
    .filter(({ bus, frame }) => filter?.(bus, frame.id, frame.flags) ?? true)
    .sort((a, b) => a.bus - b.bus || a.frame.id - b.frame.id || a.frame.flags - b.frame.flags);
  first = Math.max(0, Math.min(first, streams.length - count));
  const rows = streams.slice(first, first + count).map(({ bus, key, traffic, frame }) => ({
    ...describeFrame(decoder, traffic.time, bus, frame),
    key: `${bus}:${key}`,
    traffic: traffic.describe(now),
  }));
  return { total: streams.length, first, cursor: -1, rows };
}
