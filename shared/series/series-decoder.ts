import type { SeriesInfo } from '../api/results';
import { lengthAt, type FrameBatch } from '../can/batch';
import { carriesData, Flag } from '../can/frame';
import { isDecoded, type Catalog, type Channel, type Message, type Signal } from '../catalog/model';
import { fillTemplate, indexSignals } from '../catalog/template';
import { labelsOf } from '../codec/format-value';
import type { FrameDecoder } from '../codec/frame-decoder';
import type { MessageDecoder } from '../codec/message-decoder';

export const SENT_SUFFIX = ' (sent)';

// Only a cache: past this it starts again, so that a noisy index cannot fill the memory.
const MOST_REMEMBERED_NAMES = 16_384;

function drawingOf(signal: Signal, unit: string): Pick<SeriesInfo, 'shape' | 'labels'> {
  // One label, or labels beside a unit, only mark special values such as "not available".
  if (signal.length === 1 || (!unit && (signal.labels?.length ?? 0) > 1))
    return { shape: 'bands', labels: labelsOf(signal) };
  return { shape: !unit && signal.type !== 'float' && signal.factor === signal.divisor ? 'steps' : 'line' };
}

/** Our own frames feed series of their own, so that they can never pass for the car's answer. */
export function seriesOf(message: Message, channel: Channel, path: string, sent: boolean): SeriesInfo[] {
  return channel.signals.map((signal, element) => ({
    id: path + (channel.signals.length > 1 ? `[${element}]` : '') + (sent ? SENT_SUFFIX : ''),
    unit: channel.unit,
    summary: channel.summary ?? '',
    sent,
    ...drawingOf(message.signals[signal]!, channel.unit),
  }));
}

/** The series that are known before any frame arrives. */
export function declaredSeries({ messages }: Catalog): SeriesInfo[] {
  return messages.flatMap((message) =>
    message.channels
      .filter((channel) => indexSignals(channel.path).length === 0)
      .filter((channel) => channel.signals.every((signal) => isDecoded(message.signals[signal]!)))
      .flatMap((channel) => seriesOf(message, channel, fillTemplate(channel.path, Number), false)),
  );
}

/** Whether one frame may feed only some of the message's series. */
export function isPaged({ channels, signals }: Message): boolean {
  return channels.some(({ path }) => indexSignals(path).length > 0) || signals.some((signal) => signal.presentWhen);
}

/** Branches by direction, then by the value of each index signal, so that no name is built twice. */
interface NameNode {
  series?: SeriesInfo[];
  children?: Map<number | bigint, NameNode>;
}

function child(node: NameNode, key: number | bigint): NameNode {
  let found = (node.children ??= new Map<number | bigint, NameNode>()).get(key);
  if (!found) node.children.set(key, (found = {}));
  return found;
}

/** `decoder` holds the frame's values, and `signal` is the one that feeds the series. */
export type SampleVisitor = (
  series: SeriesInfo,
  decoder: MessageDecoder,
  signal: number,
  frame: number,
  channel: Channel,
) => void;

/** The series of a message's channels, in one direction. Those of a channel with indexes are found for each frame. */
type Plan = readonly (readonly SeriesInfo[] | undefined)[];

/** Turns frames into samples of series. */
export class SeriesDecoder {
  private readonly plans = { received: new Map<Message, Plan>(), sent: new Map<Message, Plan>() };
  private readonly names = new Map<Channel, NameNode>();
  private remembered = 0;

  constructor(readonly frames: FrameDecoder) {}

  /** False if the frame is too short for its message. */
  visit(batch: FrameBatch, frame: number, visitor: SampleVisitor): boolean {
    const flags = batch.flags[frame]!;
    const decoder =
      carriesData(flags) && this.frames.decoderOfFrame(batch.time[frame]!, batch.bus[frame]!, batch.id[frame]!, flags);
    if (!decoder) return true;
    const { message } = decoder;
    const plan =
      (flags & Flag.Sent ? this.plans.sent : this.plans.received).get(message) ?? this.plan(message, flags & Flag.Sent);
    const length = lengthAt(batch, frame);
    if (!decoder.decode(batch.data, batch.offset[frame], length)) return false;
    for (let index = 0; index < plan.length; index++) {
      if (!decoder.hasChannel(index)) continue;
      const channel = message.channels[index]!;
      const series = plan[index] ?? this.seriesNow(channel, decoder, flags & Flag.Sent);
      for (let element = 0; element < series.length; element++) {
        visitor(series[element]!, decoder, channel.signals[element]!, frame, channel);
      }
    }
    return length >= message.length;
  }

  private plan(message: Message, sentFlag: number): Plan {
    const series = message.channels.map((channel) =>
      indexSignals(channel.path).length > 0
        ? undefined
        : seriesOf(message, channel, fillTemplate(channel.path, Number), sentFlag !== 0),
    );
    (sentFlag ? this.plans.sent : this.plans.received).set(message, series);
    return series;
  }

  private seriesNow(channel: Channel, decoder: MessageDecoder, sentFlag: number): SeriesInfo[] {
    let root = this.names.get(channel);
    if (!root) this.names.set(channel, (root = {}));
    let node = child(root, sentFlag);
    for (const part of channel.path) if (typeof part === 'number') node = child(node, decoder.exactValue(part));
    if (node.series) return node.series;
    if (++this.remembered % MOST_REMEMBERED_NAMES === 0) this.names.clear();
    const path = fillTemplate(channel.path, decoder.exactValue);
    return (node.series = seriesOf(decoder.message, channel, path, sentFlag !== 0));
  }
}
