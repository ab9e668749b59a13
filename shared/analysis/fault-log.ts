import { FAULT_STATES, type Episode, type FaultRow } from '../api/analysis';
import type { FrameBatch } from '../can/batch';
import type { Message } from '../catalog/model';
import { groupBy } from '../group-by';
import type { SeriesDecoder } from '../series/series-decoder';
import { byPath } from '../text/path-order';
import type { FaultSignal } from '../workspace/workspace';
import { causeOf, FaultReader, type FollowedFault, type OnReport } from './fault-reader';

/** A time in which a node kept telling the same of a fault. Between spans, nothing is known. */
interface Span {
  readonly isLatched: boolean;
  readonly from: number;
  to: number;
  /** Of a latched one: how many have begun so far, when this one did, and the value in its event. */
  readonly count: number;
  readonly latchedAt: number | null;
  trigger: FaultRow['trigger'];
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

/** What the nodes have told of their faults: in PER's sync and event messages, and in the signals that the workspace has chosen. */
export class FaultLog {
  private readonly reader: FaultReader;
  private readonly tracks = new Map<string, { followed: FollowedFault; spans: Span[] }>();

  constructor(decoder: SeriesDecoder, signals: readonly FaultSignal[]) {
    this.reader = new FaultReader(decoder, signals);
  }

  get messages(): ReadonlySet<Message | undefined> {
    return this.reader.messages;
  }

  feed(batch: FrameBatch, from = 0): void {
    this.reader.feed(batch, from, this.note);
  }

  /** A signal with indexes, or on several buses, has a row for each series that has come. */
  rows(at: number, from: number, to: number, columns: number): FaultRow[] {
    const byOrigin = groupBy([...this.tracks.values()], ({ followed }) => followed.origin);
    return this.reader.faults.flatMap((origin) => {
      const tracks = byOrigin.get(origin.name)?.map(({ followed: { fault }, spans }) => ({ fault, spans }));
      const sorted = tracks?.sort((a, b) => byPath(a.fault.name, b.fault.name)) ?? [{ fault: origin, spans: [] }];
      return sorted.map(({ fault, spans }) => {
        const last = spans.findLast((span) => span.from <= at);
        const { count = 0, latchedAt = null, trigger = null } = last ?? {};
        const state = FAULT_STATES[!last || at > last.to ? UNKNOWN : last.isLatched ? LATCHED : CLEAR]!;
        return { fault, state, count, latchedAt, trigger, strip: stripOf(spans, from, to, columns) };
      });
    });
  }

  /** The newest, oldest first. One ends where its node clears it or falls silent. */
  episodes(now: number, most: number): Episode[] {
    const newest = (all: Episode[]): Episode[] => all.sort((a, b) => a.from - b.from).slice(-most);
    let kept: Episode[] = [];
    // Hundreds of flags may have thousands of episodes each, so those that are too old already are skipped.
    let oldest = -Infinity;
    for (const { followed, spans } of this.tracks.values()) {
      const { name, priority } = followed.fault;
      for (const { isLatched, from, to, trigger } of spans.slice(spans.findLastIndex((span) => span.from < oldest) + 1))
        if (isLatched)
          kept.push({ name, priority, cause: causeOf(followed.fault, trigger), from, to: to > now ? null : to });
      if (kept.length < 2 * most) continue;
      kept = newest(kept);
      oldest = kept[0]!.from;
    }
    return newest(kept);
  }

  private readonly note: OnReport = (followed, time, until, isLatched, value) => {
    if (!this.tracks.has(followed.key)) this.tracks.set(followed.key, { followed, spans: [] });
    const { spans } = this.tracks.get(followed.key)!;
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
  };
}
