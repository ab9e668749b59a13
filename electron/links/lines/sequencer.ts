import TinyQueue from 'tinyqueue';
import { SEQUENCE_WRAP } from '../../../shared/can/line-check';
import { SECOND } from '../../../shared/text/time';
import type { Line } from './line';

const SHORT_WRAP = 2 ** 16;
/** Lines this close in number are neighbours, also across a wrap. */
const NEAR = 1024;
/** How many lines are remembered to know a repeat, and how many may wait. */
const MAX_LINES = 2 ** 16;
const NOT_RECEIVED = -1;
/** No sender is faster, so a larger gap is no loss, but another count. */
const MAX_LINES_PER_SECOND = 200_000;
/** Lines with old numbers that go on for this long, with no new one between them, are a new count. */
const RESTART_AFTER = SECOND;

interface SequenceListener {
  /** In the sender's order, and each line once. */
  line(line: Line): void;
  lost(count: number): void;
  /** `isCounted`: it is known how many lines of the new count were missed. */
  restarted(isCounted: boolean): void;
}

/** What is known of the sender's count since it last started. A position is a sequence number that never wraps. */
class Count {
  /** The first position that is accounted for, and the first that is not. */
  first: number;
  next: number;
  /** Of the line with the highest position. */
  highest: { position: number; sequence: number; stamp: number; arrival: number };
  private wrap = SHORT_WRAP;
  private readonly startedAt: number;

  constructor({ sequence, stamp, arrival }: Line, first: number) {
    this.first = this.next = first;
    this.highest = { position: sequence, sequence, stamp, arrival };
    this.startedAt = arrival;
  }

  /** How many lines the sender has made since the highest, at its pace so far. */
  expectedSince({ arrival }: Line): number {
    const { highest } = this;
    const perMicrosecond = (highest.position - this.first) / Math.max(SECOND, highest.arrival - this.startedAt);
    return perMicrosecond * (arrival - highest.arrival);
  }

  positionOf(line: Line): number {
    const { highest } = this;
    if (Math.max(line.sequence, highest.sequence) >= SHORT_WRAP) this.wrap = SEQUENCE_WRAP;
    const step = line.sequence - highest.sequence;
    if (step < 0 && this.isWrap(line, step + this.wrap)) return highest.position + step + this.wrap;
    const isFromBeforeWrap = highest.position >= this.wrap && step > this.wrap - NEAR;
    return highest.position + step - (isFromBeforeWrap ? this.wrap : 0);
  }

  /** A lower number is a wrap, and no restart, if the sender's clock goes on and the gap fits the silence. */
  private isWrap(line: Line, gap: number): boolean {
    if (line.stamp < this.highest.stamp - SECOND) return false;
    const expected = this.expectedSince(line);
    return gap <= NEAR || (line.sequence > 0 && gap < this.wrap - NEAR && gap > expected / 2 && gap < expected * 2);
  }
}

/** Puts sealed lines in order, drops repeats, and counts the gaps. Each number is passed on or counted as lost, once. */
export class Sequencer {
  private count?: Count;
  private readonly crcs = new Int32Array(MAX_LINES);
  /** Lines that wait for earlier ones. */
  private readonly early = new TinyQueue<{ position: number; line: Line }>([], (a, b) => a.position - b.position);
  /** Lines with old numbers, in rising order. They are repeats or late, unless the sender has started again. */
  private doubted: { position: number; line: Line }[] = [];
  private beforeRestart?: { sequence: number; until: number };

  /** A line waits `patience` microseconds for those that it may have overtaken. */
  constructor(
    private readonly patience: number,
    private readonly listener: SequenceListener,
  ) {}

  get isWaiting(): boolean {
    return this.early.length > 0;
  }

  take(line: Line): void {
    // What was sent before the first line is not lost: nobody was listening.
    const count = this.count ?? this.start(line, line.sequence);
    if (this.isFromBeforeRestart(line, count)) return;
    const position = count.positionOf(line);
    if (position < count.next) return this.takeOld(line, position, count);

    const { highest } = count;
    const silence = Math.max(SECOND, line.arrival - highest.arrival, line.stamp - highest.stamp || 0);
    if (position - highest.position > MAX_LINES_PER_SECOND * (silence / SECOND)) return this.restart(line, count);
    if (this.doubted.length > 0) this.dropDoubted(count);
    if (position > highest.position) {
      highest.position = position;
      highest.sequence = line.sequence;
      highest.stamp = line.stamp;
      highest.arrival = line.arrival;
    }
    if (position === count.next || this.patience === 0) this.pass(line, position, count);
    else this.early.push({ position, line: line.copy() });
    this.tick(line.arrival);
  }

  tick(now: number): void {
    const { count, early } = this;
    for (let first; count && (first = early.peek()); early.pop()) {
      const mayWait = now - first.line.arrival < this.patience && early.length <= MAX_LINES;
      if (first.position > count.next && mayWait) return;
      if (first.position >= count.next) this.pass(first.line, first.position, count);
    }
  }

  /** Nothing more will come of this count. */
  end(): void {
    this.tick(Infinity);
    if (this.count) this.dropDoubted(this.count);
    this.count = undefined;
  }

  private start(line: Line, first: number): Count {
    this.crcs.fill(NOT_RECEIVED);
    return (this.count = new Count(line, first));
  }

  private pass(line: Line, position: number, count: Count): void {
    for (let missed = Math.max(count.next, position - MAX_LINES); missed < position; missed++)
      this.crcs[missed % MAX_LINES] = NOT_RECEIVED;
    if (position > count.next) this.listener.lost(position - count.next);
    this.crcs[position % MAX_LINES] = line.crc;
    count.next = position + 1;
    this.listener.line(line);
  }

  private takeOld(line: Line, position: number, count: Count): void {
    const known = position < count.first ? NOT_RECEIVED : this.crcs[position % MAX_LINES];
    const isForgotten = count.next - position > MAX_LINES || count.first - position > NEAR;
    const isNewer = line.stamp > count.highest.stamp + SECOND;
    if (isForgotten || isNewer || (known !== NOT_RECEIVED && known !== line.crc)) return this.restart(line, count);
    if (known === line.crc && line.hasUnixTime) return;

    if (position <= (this.doubted.at(-1)?.position ?? -1)) this.dropDoubted(count);
    const isFirstAfterSilence = line.sequence === 0 && line.arrival - count.highest.arrival >= RESTART_AFTER;
    const hasGoneOn = this.doubted.length >= 2 && line.arrival - this.doubted[0]!.line.arrival >= RESTART_AFTER;
    if (isFirstAfterSilence || hasGoneOn) this.restart(line, count);
    else this.doubted.push({ position, line: line.copy() });
  }

  /** They are recorded or counted already, except those that the very first line overtook. */
  private dropDoubted(count: Count): void {
    const lowest = this.doubted[0]?.position ?? Infinity;
    this.doubted = [];
    if (lowest >= count.first) return;
    this.listener.lost(count.first - lowest);
    count.first = lowest;
  }

  private restart(line: Line, old: Count): void {
    const isOfNewCount = ({ sequence }: Line): boolean => sequence < line.sequence;
    const lines = [...this.doubted.map((doubted) => doubted.line).filter(isOfNewCount), line];
    const first = lines[0]!;
    this.doubted = [];
    this.tick(Infinity);
    const silence = (first.arrival - old.highest.arrival) / SECOND;
    const isCounted = first.sequence <= NEAR * (1 + silence) + 4 * old.expectedSince(first);
    this.beforeRestart = { sequence: old.highest.sequence, until: line.arrival + 3 * this.patience };
    this.listener.restarted(isCounted);
    this.start(first, isCounted ? 0 : first.sequence);
    for (const next of lines) this.take(next);
  }

  /** A line that the new count has overtaken would look like a huge gap. */
  private isFromBeforeRestart({ sequence, arrival }: Line, { highest }: Count): boolean {
    const before = this.beforeRestart;
    if (!before || arrival >= before.until) return false;
    if (Math.abs(sequence - before.sequence) > NEAR || sequence - highest.sequence <= NEAR) return false;
    if (sequence > before.sequence) this.listener.lost(sequence - before.sequence);
    before.sequence = Math.max(before.sequence, sequence);
    return true;
  }
}
