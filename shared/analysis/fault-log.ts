import { FAULT_STATES, type Episode, type FaultRow } from '../api/analysis';
import { lengthAt, type FrameBatch } from '../can/batch';
import { carriesData, Flag } from '../can/frame';
import type { Fault, Message } from '../catalog/model';
import type { FrameDecoder } from '../codec/frame-decoder';
import { declaredPeriod, longestSilence } from '../series/cadence';

/** A time in which a node kept telling the same of a fault. Between spans, nothing is known. */
interface Span {
  readonly isLatched: boolean;
  readonly from: number;
  to: number;
  /** Of a latched one: how many have begun so far, when this one did, and the value in its event. */
  readonly count: number;
  readonly latchedAt: number | null;
  trigger: number | null;
}

/** Of one fault. Past it the older half is forgotten, and shows as unknown. */
const MOST_SPANS = 20_000;
const [CLEAR, UNKNOWN, LATCHED] = [0, 1, 2];

function stripOf(spans: readonly Span[], from: number, to: number, columns: number): Uint8Array {
  const strip = new Uint8Array(columns).fill(UNKNOWN);
  const columnOf = (time: number): number =>
    Math.max(0, Math.min(columns - 1, Math.floor(((time - from) / (to - from || 1)) * columns)));
  const paint = (state: number, start: number, end: number): unknown =>
    strip.fill(state, columnOf(start), columnOf(end) + 1);
  for (const span of spans) paint(CLEAR, span.from, span.to);
  for (const [index, span] of spans.entries()) {
    const next = spans[index + 1]?.from ?? to;
    if (next > span.to) paint(UNKNOWN, span.to, next);
  }
  for (const span of spans) if (span.isLatched) paint(LATCHED, span.from, span.to);
  return strip;
}

/** The nodes whose faults are unknown. */
export function silentNodes(rows: readonly FaultRow[]): string[] {
  return [...new Set(rows.flatMap(({ state, fault }) => (state === 'unknown' ? fault.node : [])))];
}

/** What the nodes have told of their faults, in their sync and event messages. */
export class FaultLog {
  readonly messages: ReadonlySet<Message | undefined>;
  /** By name, which outlasts a renumbering. */
  private readonly spans = new Map<string, Span[]>();
  /** For each message, its sender's faults, and for how long its word holds. */
  private readonly senders = new Map<Message | undefined, { faults: Fault[]; validFor: number }>();

  constructor(private readonly decoder: FrameDecoder) {
    for (const { catalog } of decoder.eras) {
      const reporting = catalog.messages.filter((message) => message.reportsFaults);
      const period = Math.max(0, ...reporting.map(declaredPeriod));
      for (const message of reporting) {
        const faults = catalog.faults.filter(({ node }) => message.senders.includes(node));
        this.senders.set(message, { faults, validFor: longestSilence(period) });
      }
    }
    this.messages = new Set(this.senders.keys());
    for (const { name } of decoder.catalog.faults) this.spans.set(name, []);
  }

  feed(batch: FrameBatch, from = 0): void {
    for (let frame = from; frame < batch.count; frame++) {
      const [time, flags] = [batch.time[frame]!, batch.flags[frame]!];
      const message = this.decoder.messageOf(time, batch.bus[frame]!, batch.id[frame]!, flags);
      const sender = this.senders.get(message);
      if (!sender || !carriesData(flags) || flags & Flag.Sent) continue;
      const values = this.decoder.decoderOf(message!);
      if (!values.decode(batch.data, batch.offset[frame], lengthAt(batch, frame))) continue;
      const { physical, present } = values;
      const until = time + sender.validFor;
      if (message!.reportsFaults === 'sync') {
        for (const [bit, { name }] of message!.signals.entries())
          if (present[bit]) this.note(name, time, until, physical[bit] !== 0);
      } else {
        const fault = sender.faults.find(({ id }) => id === physical[0]);
        if (fault && present[2]) this.note(fault.name, time, until, physical[2] !== 0, physical[1]);
      }
    }
  }

  rows(at: number, from: number, to: number, columns: number): FaultRow[] {
    return this.decoder.catalog.faults.map((fault) => {
      const spans = this.spans.get(fault.name)!;
      const last = spans.findLast((span) => span.from <= at);
      const { count = 0, latchedAt = null, trigger = null } = last ?? {};
      const state = FAULT_STATES[!last || at > last.to ? UNKNOWN : last.isLatched ? LATCHED : CLEAR]!;
      return { fault, state, count, latchedAt, trigger, strip: stripOf(spans, from, to, columns) };
    });
  }

  /** The newest, oldest first. One ends where its node clears it or falls silent. */
  episodes(now: number, most: number): Episode[] {
    const all = this.decoder.catalog.faults.flatMap(({ name, node, priority, text }) => {
      const latched = this.spans.get(name)!.slice(-2 * most);
      return latched.flatMap(({ isLatched, from, to, trigger }) => {
        const cause = `${node}: ${text}${trigger === null ? '' : ` (value ${trigger})`}`;
        return isLatched ? { name, priority, cause, from, to: to > now ? null : to } : [];
      });
    });
    return all.sort((a, b) => a.from - b.from).slice(-most);
  }

  private note(name: string, time: number, until: number, isLatched: boolean, value?: number): void {
    const spans = this.spans.get(name);
    if (!spans) return;
    let last = spans.at(-1);
    if (last?.isLatched !== isLatched || time > last.to) {
      if (last) last.to = Math.min(last.to, time);
      const { count = 0, latchedAt = null, trigger = null } = last ?? {};
      const isNew = isLatched && !last?.isLatched;
      const history = isNew ? { count: count + 1, latchedAt: time, trigger: null } : { count, latchedAt, trigger };
      if (spans.push((last = { isLatched, from: time, to: until, ...history })) > MOST_SPANS)
        spans.splice(0, MOST_SPANS / 2);
    }
    last.to = Math.max(last.to, until);
    if (isLatched && value !== undefined) last.trigger = value;
  }
}
