import type { SeriesInfo } from '../api/results';
import { lengthAt, type FrameBatch } from '../can/batch';
import { carriesData, Flag } from '../can/frame';
import { isChannelOf, isDecoded, type Catalog, type Channel, type Message, type Signal } from '../catalog/model';
import { fillTemplate, indexSignals } from '../catalog/template';
import { labelsOf } from '../codec/format-value';
import type { FrameDecoder } from '../codec/frame-decoder';
import type { MessageDecoder } from '../codec/message-decoder';
import { MessageBuses } from './message-buses';
import { idOnBus, SENT_SUFFIX } from './series-id';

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
export function declaredSeries({ messages }: Pick<Catalog, 'messages'>): SeriesInfo[] {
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

/** A series of the frames of one bus. */
export interface BusSeries extends SeriesInfo {
  readonly plainId: string;
  readonly bus: string;
  /** With the bus, also while `id` is plain. It never changes during a run. */
  readonly fullId: string;
}

/** As the window is told of it. */
export function infoOf({ id, plainId, bus, unit, summary, sent, shape, labels }: BusSeries): SeriesInfo {
  return { id, unit, summary, sent, shape, ...(labels && { labels }), ...(id !== plainId && { plainId, bus }) };
}

/** Branches by bus and direction, then by the value of each index signal, so that no name is built twice. */
interface NameNode {
  series?: BusSeries[];
  children?: Map<number | bigint, NameNode>;
}

function child(node: NameNode, key: number | bigint): NameNode {
  let found = (node.children ??= new Map<number | bigint, NameNode>()).get(key);
  if (!found) node.children.set(key, (found = {}));
  return found;
}

/** `decoder` holds the frame's values, and `signal` is the one that feeds the series. */
export type SampleVisitor = (
  series: BusSeries,
  decoder: MessageDecoder,
  signal: number,
  frame: number,
  channel: Channel,
) => void;

/** The series of a message's channels, on one bus and in one direction. Those of a channel with indexes or a source are found for each frame. */
type Plan = readonly (readonly BusSeries[] | undefined)[];

/** One number for a bus and a direction. */
function laneOf(bus: number, flags: number): number {
  return 2 * bus + (flags & Flag.Sent ? 1 : 0);
}

/** Turns frames into samples of series. Tell `buses` of the frames first, since names depend on it. */
export class SeriesDecoder {
  readonly buses: MessageBuses;
  private plans: (Map<Message, Plan> | undefined)[] = [];
  private readonly names = new Map<Channel, NameNode>();
  private remembered = 0;
  private splitsOfNames = 0;

  constructor(readonly frames: FrameDecoder) {
    this.buses = new MessageBuses(frames);
  }

  /** False if the frame is too short for its message. */
  visit(batch: FrameBatch, frame: number, visitor: SampleVisitor): boolean {
    const flags = batch.flags[frame]!;
    const bus = batch.bus[frame]!;
    const decoder = carriesData(flags) && this.frames.decoderOfFrame(batch.time[frame]!, bus, batch.id[frame]!, flags);
    if (!decoder) return true;
    if (this.splitsOfNames !== this.buses.splits) this.forgetNames();
    const { message } = decoder;
    const plan = this.plans[laneOf(bus, flags)]?.get(message) ?? this.plan(message, bus, flags);
    const length = lengthAt(batch, frame);
    if (!decoder.decode(batch.data, batch.offset[frame], length)) return false;
    for (let index = 0; index < plan.length; index++) {
      if (!decoder.hasChannel(index)) continue;
      const channel = message.channels[index]!;
      const series = plan[index] ?? this.seriesNow(channel, decoder, bus, batch.id[frame]!, flags);
      for (let element = 0; element < series.length; element++) {
        visitor(series[element]!, decoder, channel.signals[element]!, frame, channel);
      }
    }
    return length >= message.length;
  }

  private forgetNames(): void {
    this.plans = [];
    this.names.clear();
    this.splitsOfNames = this.buses.splits;
  }

  private seriesOnBus(message: Message, channel: Channel, path: string, busNumber: number, flags: number): BusSeries[] {
    const isSent = (flags & Flag.Sent) !== 0;
    const isSplit = this.buses.isSplit(message, isSent);
    const bus = this.frames.buses[busNumber]!.name;
    return seriesOf(message, channel, path, isSent).map(({ id: plainId, unit, summary, sent, shape, labels }) => {
      const fullId = channel.source ? plainId : idOnBus(plainId, bus);
      return { id: isSplit ? fullId : plainId, plainId, fullId, bus, unit, summary, sent, shape, labels };
    });
  }

  private plan(message: Message, bus: number, flags: number): Plan {
    const series = message.channels.map((channel) =>
      channel.source || indexSignals(channel.path).length > 0
        ? undefined
        : this.seriesOnBus(message, channel, fillTemplate(channel.path, Number), bus, flags),
    );
    (this.plans[laneOf(bus, flags)] ??= new Map()).set(message, series);
    return series;
  }

  private seriesNow(channel: Channel, decoder: MessageDecoder, bus: number, id: number, flags: number): BusSeries[] {
    if (channel.source && !isChannelOf(channel, this.frames.buses[bus]!.name, id, flags)) return [];
    let root = this.names.get(channel);
    if (!root) this.names.set(channel, (root = {}));
    let node = child(root, laneOf(bus, flags));
    for (const part of channel.path) if (typeof part === 'number') node = child(node, decoder.exactValue(part));
    if (node.series) return node.series;
    if (++this.remembered % MOST_REMEMBERED_NAMES === 0) this.names.clear();
    const path = fillTemplate(channel.path, decoder.exactValue);
    return (node.series = this.seriesOnBus(decoder.message, channel, path, bus, flags));
  }
}
