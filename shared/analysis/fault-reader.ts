import type { WatchedFault } from '../api/analysis';
import { lengthAt, type FrameBatch } from '../can/batch';
import { carriesData, Flag } from '../can/frame';
import type { Channel, Fault, Message } from '../catalog/model';
import { labelOf } from '../codec/format-value';
import { beat, declaredPeriod, firstBeat, longestSilence, type Cadence } from '../series/cadence';
import type { SampleVisitor, SeriesDecoder } from '../series/series-decoder';
import type { FaultSignal } from '../workspace/workspace';
import { faultRule, faultSources, type FaultRule } from './fault-signals';

/** Of all chosen signals together. A noisy index must not fill the memory. */
const MAX_FAULT_SERIES = 4096;

/** A fault that a node defines, or one series of a signal that the workspace has chosen. */
export interface FollowedFault {
  /** It stays the same during a run, and outlasts a renumbering. */
  readonly key: string;
  /** The name that it has in `FaultReader.faults`. */
  readonly origin: string;
  fault: WatchedFault;
}

/** What a frame says of a fault, which holds from `time` up to `until`. `value` is that of an event or a code. */
export type OnReport = (
  followed: FollowedFault,
  time: number,
  until: number,
  isLatched: boolean,
  value?: number | string,
) => void;

/** Reads faults out of frames. The engine and the history both use it, so a banner and the Faults panel agree. */
export class FaultReader {
  /** Those that the nodes define, then the chosen signals that the definitions have. */
  readonly faults: WatchedFault[];
  readonly messages = new Set<Message | undefined>();
  private readonly defined = new Map<string, FollowedFault>();
  /** For each of PER's fault messages, its sender's faults, and for how long its word holds. */
  private readonly senders = new Map<Message | undefined, { faults: Fault[]; validFor: number }>();
  private readonly chosen = new Map<Channel, { fault: WatchedFault; rule: FaultRule }>();
  private readonly series = new Map<string, FollowedFault & Cadence>();

  constructor(
    private readonly decoder: SeriesDecoder,
    signals: readonly FaultSignal[],
  ) {
    const { eras, catalog, messages } = decoder.frames;
    for (const era of eras) {
      const reporting = era.catalog.messages.filter((message) => message.reportsFaults);
      const period = Math.max(0, ...reporting.map(declaredPeriod));
      for (const message of reporting) {
        const faults = era.catalog.faults.filter(({ node }) => message.senders.includes(node));
        this.senders.set(message, { faults, validFor: longestSilence(period) });
        this.messages.add(message);
      }
    }
    for (const fault of catalog.faults) this.defined.set(fault.name, { key: fault.name, origin: fault.name, fault });

    const priorities = new Map(signals.map(({ series, priority }) => [series, priority]));
    const found = new Map<string, WatchedFault>();
    for (const source of signals.length > 0 ? faultSources(messages) : []) {
      const { series: name, message, channel } = source;
      const priority = priorities.get(name);
      if (!priority) continue;
      const node = message.senders[0] ?? name.split('/')[0]!;
      const fault = { name, node, priority, text: channel.summary ?? '' };
      found.set(name, fault);
      this.chosen.set(channel, { fault, rule: faultRule(source) });
      this.messages.add(message);
    }
    this.faults = [...catalog.faults, ...found.values()];
  }

  feed(batch: FrameBatch, from: number, tell: OnReport): void {
    if (this.messages.size === 0) return;
    const visitor = this.visitorOf(batch, tell);
    for (let frame = from; frame < batch.count; frame++) {
      const flags = batch.flags[frame]!;
      const message = this.decoder.frames.messageOf(batch.time[frame]!, batch.bus[frame]!, batch.id[frame]!, flags);
      if (!this.messages.has(message) || !carriesData(flags) || flags & Flag.Sent) continue;
      if (message!.reportsFaults) this.readReport(message!, batch, frame, tell);
      else this.decoder.visit(batch, frame, visitor);
    }
  }

  private readReport(message: Message, batch: FrameBatch, frame: number, tell: OnReport): void {
    const values = this.decoder.frames.decoderOf(message);
    if (!values.decode(batch.data, batch.offset[frame], lengthAt(batch, frame))) return;
    const { physical, present } = values;
    const { faults, validFor } = this.senders.get(message)!;
    const time = batch.time[frame]!;
    const report = (name: string | undefined, isLatched: boolean, value?: number): void => {
      const followed = name === undefined ? undefined : this.defined.get(name);
      if (followed) tell(followed, time, time + validFor, isLatched, value);
    };
    if (message.reportsFaults === 'sync') {
      for (const [bit, { name }] of message.signals.entries()) if (present[bit]) report(name, physical[bit] !== 0);
    } else if (present[2]) {
      report(faults.find(({ id }) => id === physical[0])?.name, physical[2] !== 0, physical[1]);
    }
  }

  private visitorOf(batch: FrameBatch, tell: OnReport): SampleVisitor {
    return ({ id, fullId }, decoder, index, frame, channel) => {
      const chosen = this.chosen.get(channel);
      if (!chosen) return;
      const { fault, rule } = chosen;
      const time = batch.time[frame]!;
      let followed = this.series.get(fullId);
      if (!followed) {
        if (this.series.size >= MAX_FAULT_SERIES) return;
        followed = firstBeat(time, { key: fullId, origin: fault.name, fault });
        this.series.set(fullId, followed);
      }
      // The name gains a bus once the message is on two.
      if (followed.fault.name !== id) followed.fault = { ...fault, name: id };
      const declared = declaredPeriod(decoder.message);
      beat(followed, time, declared);
      const value = decoder.exactValue(index);
      const isLatched = rule.isLatched(value);
      if (isLatched === undefined) return;
      const signal = decoder.message.signals[index]!;
      const code = isLatched && signal.length > 1 ? (labelOf(signal, value) ?? String(value)) : undefined;
      tell(followed, time, time + longestSilence(followed.period, declared), isLatched, code);
    };
  }
}

/** Such as `BMS: Pack too hot (value 61)`. */
export function causeOf({ node, text, name }: WatchedFault, value: number | string | null): string {
  return `${node}: ${text || name}${value === null ? '' : ` (value ${value})`}`;
}
