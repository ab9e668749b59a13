import type { Reception } from '../../../shared/api/status';
import { readHex } from '../../../shared/can/hex';
import { SealReader } from '../../../shared/can/line-check';
import { plural } from '../../../shared/text/plural';
import { printable } from '../../../shared/text/printable';
import { SECOND } from '../../../shared/text/time';
import type { FrameSink } from '../link';
import { BusNames } from './bus-names';
import { Line } from './line';
import { LineCutter } from './line-cutter';
import { LineParser } from './line-parser';
import { SenderClock } from './sender-clock';
import { Sequencer } from './sequencer';

const [SPACE, OPEN, STAR] = Buffer.from(' (*');
const CRC_DIGITS = 4;
/** How long a line waits for one that it has overtaken. Much longer would make values stale. */
const REORDERING_US = 100_000;
/** After this many good lines in a row without a seal, the sender has stopped sealing. */
const UNSEALED_LINES_TO_TRUST = 20;
/** Bytes that come this soon after connecting may start in the middle of a line. */
const JOINING_US = SECOND / 2;
/** The end of no other line looks like this: it has a time, or a letter of SLCAN that is no hex digit. */
const SURE_START = /^(?:\(|[tTrRx][0-9a-fA-F]+$)/;
const RESTARTS_OF_RIVALS = 3;
const RIVALS_US = 2 * SECOND;

type ReceiverSink = Pick<FrameSink, 'now' | 'frame' | 'trouble' | 'warn' | 'addBus'>;

interface ReceiverSettings {
  /** Whether bytes come as datagrams or MQTT messages, and not as a stream. */
  readonly hasMessages: boolean;
  readonly buses?: readonly string[];
}

/**
 * Turns the bytes of a bad link into frames and counts. It outlasts each connection, so that a gap across a
 * reconnection is counted. A line passes the cutter, the parser, the sequencer, the clock and the bus names.
 */
export class Receiver {
  private readonly line = new Line();
  private readonly seal = new SealReader();
  private readonly parser = new LineParser();
  private readonly cutter: LineCutter;
  private readonly sequencer: Sequencer;
  private readonly clock: SenderClock;
  private readonly buses: BusNames;
  private sink!: ReceiverSink;

  private isSealed: boolean | null = null;
  private unsealedLines = 0;
  /** Damaged lines of a sender that seals. If a gap follows, it counts them as lost; else they were only noise. */
  private damage = { count: 0, text: '' };
  /** The next line to pass the sequencer is the first of a new count. */
  private hasRestarted = false;
  private restartTimes: number[] = [];
  private connectedAt = 0;
  private mayStartMidLine = false;
  private newestTime: number | null = null;
  private readonly counts = { lost: 0, malformed: 0 };

  constructor(private readonly settings: ReceiverSettings) {
    this.cutter = new LineCutter({
      line: (text, start, end, arrival) => this.takeText(text, start, end, arrival),
      fragment: (text, problem) => this.refuse(text, problem),
      judge: (text) => this.judge(text),
    });
    this.sequencer = new Sequencer(settings.hasMessages ? REORDERING_US : 0, {
      line: (line) => this.takeInOrder(line),
      lost: (count) => {
        this.damage.count = 0;
        this.count('lost', count, `${plural(count, 'line')} did not arrive whole, as the sequence numbers show.`);
      },
      restarted: (isCounted) => this.noteRestart(isCounted),
    });
    this.clock = new SenderClock({
      frame: (line, time) => this.buses.take(line, time),
      garbled: () => this.count('malformed', 1, "A line's time does not fit the lines around it."),
      warn: (text) => this.sink.warn(text),
    });
    this.buses = new BusNames(settings.buses, {
      addBus: (name) => this.sink.addBus(name),
      frame: ({ id, flags, data, length }, time, bus) => {
        this.newestTime = Math.max(this.newestTime ?? time, time);
        this.sink.frame(time, bus, id, flags, data, length);
      },
      refused: (kind, text) => this.count(kind, 1, text),
    });
  }

  get reception(): Reception {
    const { newestTime, isSealed, counts } = this;
    const seconds = newestTime === null ? null : Math.max(0, Math.floor((this.sink.now() - newestTime) / SECOND));
    // Each change wakes the window.
    const ageSeconds = seconds === null || seconds < 60 ? seconds : seconds - (seconds % 60);
    return {
      ageSeconds,
      isSealed,
      lost: counts.lost,
      malformed: counts.malformed + (this.isDamageOpen ? this.damage.count : 0),
    };
  }

  /** While it is, `tick` must be called many times a second. */
  get isWaiting(): boolean {
    return this.waitsForTail || this.sequencer.isWaiting || this.clock.isWaiting || this.buses.isWaiting;
  }

  /** A seal shows when its line is whole, so a part of a sealed line waits for its rest without a limit. */
  private get waitsForTail(): boolean {
    return this.cutter.isWaiting && !this.isSealed;
  }

  /** No good line has followed the damage for a while, so the user must see it before it can be counted. */
  private get isDamageOpen(): boolean {
    return this.damage.count > 0 && this.sink.now() - (this.newestTime ?? -Infinity) >= SECOND;
  }

  connect(sink: ReceiverSink): void {
    this.sink = sink;
  }

  /** A stream is open, and its first bytes are yet to come. */
  noteOpened(): void {
    this.connectedAt = this.sink.now();
    this.mayStartMidLine = !this.settings.hasMessages;
  }

  /** The bytes may be used again afterwards. */
  push(bytes: Buffer): void {
    if (bytes.length === 0) return;
    const now = this.sink.now();
    if (this.settings.hasMessages) return this.cutter.pushMessage(bytes, now);
    if (this.mayStartMidLine) {
      const startsWithLineEnd = bytes[0]! < SPACE!;
      if (startsWithLineEnd || now - this.connectedAt > JOINING_US) this.mayStartMidLine = false;
      // Only the first bytes tell.
      this.connectedAt = Infinity;
    }
    this.cutter.pushBytes(bytes, now);
  }

  tick(now = this.sink.now()): void {
    if (this.waitsForTail) this.cutter.tick(now);
    this.sequencer.tick(now);
    this.clock.tick(now);
    this.buses.tick(now);
  }

  /** The connection has ended, and another may follow. */
  disconnect(): void {
    this.cutter.end();
    this.tick(Infinity);
  }

  /** Nothing more will come, so all that is open is counted. */
  end(): void {
    this.disconnect();
    this.sequencer.end();
    this.countDamage();
  }

  private judge(text: Buffer): 'sealed' | 'frame' | 'nothing' {
    const seal = this.seal.read(text, 0, text.length);
    if (seal === 'intact') return 'sealed';
    this.line.isSealed = false;
    return seal === 'absent' && !this.parser.parse(text, 0, text.length, this.line) ? 'frame' : 'nothing';
  }

  private takeText(text: Buffer, start: number, end: number, arrival: number): void {
    const mayBeCut = this.mayStartMidLine;
    this.mayStartMidLine = false;
    this.line.arrival = arrival;
    while (end > start && text[end - 1] === SPACE) end--;
    if (end === start) return;
    const seal = this.seal.read(text, start, end);
    if (seal === 'intact') return this.takeSealed(text, start, end);
    if (seal === 'broken') return this.takeBroken(text.subarray(start, end));

    this.line.isSealed = false;
    const problem =
      this.parser.parse(text, start, end, this.line) ??
      (mayBeCut && !SURE_START.test(text.toString('latin1', start, end)) ? 'its start may be missing' : undefined);
    if (problem) return this.refuse(text.subarray(start, end), problem);
    if (this.isSealed) {
      if (++this.unsealedLines < UNSEALED_LINES_TO_TRUST)
        return this.refuse(text.subarray(start, end), 'it lacks the checksum that the other lines have');
      this.sequencer.end();
      this.countDamage();
      this.sink.warn('The lines no longer end in a sequence number and checksum, so losses cannot be counted.');
    }
    this.isSealed = false;
    this.clock.take(this.line);
  }

  /** `seal` has just read the line. */
  private takeSealed(text: Buffer, start: number, end: number): void {
    const { line, seal } = this;
    this.isSealed = line.isSealed = true;
    this.unsealedLines = 0;
    line.sequence = seal.sequence;
    line.crc = readHex(text, end - CRC_DIGITS, end);
    const problem = this.parser.parse(text, start, seal.textEnd, line);
    line.problem = problem && describeRefusal(text.subarray(start, end), problem);
    this.sequencer.take(line);
  }

  /** Where a line end is lost or garbled, the lines on both sides of it may still be whole. */
  private takeBroken(text: Buffer): void {
    this.unsealedLines = 0;
    let start = 0;
    for (let star = text.indexOf(STAR!); star >= 0; star = text.indexOf(STAR!, star + 1)) {
      const end = star + 1 + CRC_DIGITS;
      if (end > text.length) break;
      const starts = [start, start + 1, Math.max(start, text.lastIndexOf(OPEN!, star))];
      const found = starts.find((from) => this.seal.read(text, from, end) === 'intact');
      if (found === undefined) continue;
      if (found > start + 1) this.refuse(text.subarray(start, found), 'it runs into the next line');
      this.takeSealed(text, found, end);
      start = end;
    }
    if (start < text.length) this.refuse(text.subarray(start), 'its checksum is wrong');
  }

  private takeInOrder(line: Line): void {
    // While lines wait, the damage may belong to a gap further on.
    if (!this.sequencer.isWaiting) this.countDamage();
    if (this.hasRestarted && !line.hasUnixTime) this.clock.restart();
    this.hasRestarted = false;
    if (line.problem) this.count('malformed', 1, line.problem);
    else this.clock.take(line);
  }

  private noteRestart(isCounted: boolean): void {
    const now = this.sink.now();
    this.hasRestarted = true;
    this.restartTimes = [...this.restartTimes.filter((time) => now - time < RIVALS_US), now].slice(-RESTARTS_OF_RIVALS);
    this.sink.warn(
      this.restartTimes.length === RESTARTS_OF_RIVALS
        ? 'The sequence numbers keep jumping, so the count of lost frames is not exact. If two senders share this link, give each a topic or port of its own.'
        : isCounted
          ? 'The sender has started again. Lines that were lost just before that cannot be counted.'
          : 'The sequence numbers have jumped, as if another sender took over. Lines that were lost there cannot be counted.',
    );
  }

  private refuse(text: Buffer, problem: string): void {
    if (!this.isSealed) return this.count('malformed', 1, describeRefusal(text, problem));
    if (this.damage.count++ === 0) this.damage.text = describeRefusal(text, problem);
  }

  private countDamage(): void {
    const { damage } = this;
    if (damage.count > 0) this.count('malformed', damage.count, damage.text);
    damage.count = 0;
  }

  private count(kind: 'lost' | 'malformed', count: number, text: string): void {
    this.counts[kind] += count;
    this.sink.trouble(kind, count, text);
  }
}

function describeRefusal(text: Buffer, problem: string): string {
  return `The line "${printable(text.toString('latin1', 0, 60))}" is refused: ${problem}.`;
}
