import { BatchBuilder, MAX_BUSES } from '../../shared/can/batch';
import { Flag } from '../../shared/can/frame';
import { FrameScanner } from '../../shared/can/frame-text';
import type { BoundBus } from '../../shared/catalog/binding';

const [SPACE, HASH, OPEN, CLOSE, COMMA, POINT, ZERO, UPPER_R, UPPER_T] = [...' #(),.0RT'].map((c) => c.charCodeAt(0));

// Earlier times count from the start of the log, or of a logger without a clock.
const EARLIEST_UNIX_SECONDS = Date.UTC(2000, 0) / 1000;
const LATEST_SECONDS = Math.floor(Number.MAX_SAFE_INTEGER / 1e6) - 1;

const DROP_REPORT = /^DROPCOUNT: dropped (\d{1,10}) CAN frame/;

/** Turns the lines of a candump log, `(seconds) bus frame [R|T]`, into frames. */
export class CandumpParser {
  readonly frames = new BatchBuilder();
  readonly buses: BoundBus[] = [];
  /** Set by the first frame. */
  epoch: number | null | undefined;
  lastTime = 0;
  /** Frames that candump says it lost. */
  dropped = 0;

  private readonly scanner = new FrameScanner();
  private readonly busNames: Buffer[] = [];
  private text: Buffer = Buffer.alloc(0);
  private wordStart = 0;
  private wordEnd = 0;
  private lineEnd = 0;

  /** Returns what is wrong with the line, if anything. */
  parseLine(text: Buffer, start: number, end: number): string | undefined {
    this.text = text;
    this.wordEnd = start;
    this.lineEnd = end;
    if (!this.nextWord() || text[this.wordStart] === HASH) return undefined;
    if (text[this.wordStart] !== OPEN) return this.parseRemark(text.toString('latin1', this.wordStart, end));

    const time = this.readTime();
    if (time < 0) return 'its time is not (seconds.fraction)';
    this.nextWord();
    const { wordStart: nameStart, wordEnd: nameEnd, scanner } = this;
    if (!this.nextWord()) return 'it ends before its frame';
    const problem = scanner.scan(text, this.wordStart, this.wordEnd);
    if (problem) return problem;

    let { flags } = scanner;
    if (this.nextWord()) {
      const direction = this.wordEnd - this.wordStart === 1 ? text[this.wordStart] : undefined;
      if (direction !== UPPER_R && direction !== UPPER_T) return 'only R or T may follow the frame';
      if (direction === UPPER_T) flags |= Flag.Sent;
    }
    const bus = this.busNamed(nameStart, nameEnd);
    if (bus >= MAX_BUSES) return `a log can have ${MAX_BUSES} buses at most`;

    if (this.epoch === undefined) this.epoch = time >= EARLIEST_UNIX_SECONDS * 1e6 ? time - (time % 1e6) : null;
    this.lastTime = time - (this.epoch ?? 0);
    this.frames.add(this.lastTime, bus, scanner.id, flags, scanner.data, scanner.length);
    return undefined;
  }

  private parseRemark(line: string): string | undefined {
    const dropped = DROP_REPORT.exec(line)?.[1];
    if (dropped === undefined) return 'it does not start with (seconds)';
    this.dropped += Number(dropped);
    return undefined;
  }

  private nextWord(): boolean {
    const { text, lineEnd } = this;
    let at = this.wordEnd;
    while (at < lineEnd && text[at]! <= SPACE!) at++;
    this.wordStart = at;
    while (at < lineEnd && text[at]! > SPACE!) at++;
    this.wordEnd = at;
    return at > this.wordStart;
  }

  /** Whole microseconds, or -1. Digits are added up as integers, since a float of seconds has too few. */
  private readTime(): number {
    const { text } = this;
    const last = this.wordEnd - 1;
    if (text[last] !== CLOSE || last - this.wordStart < 2) return -1;
    let [seconds, micros, weight] = [0, 0, -1];
    for (let at = this.wordStart + 1; at < last; at++) {
      const digit = text[at]! - ZERO!;
      if (weight < 0 && (text[at] === POINT || text[at] === COMMA)) weight = 1e6;
      else if (digit < 0 || digit > 9) return -1;
      else if (weight < 0) seconds = seconds * 10 + digit;
      else if (weight > 1) micros += digit * (weight /= 10);
    }
    return seconds <= LATEST_SECONDS ? seconds * 1e6 + micros : -1;
  }

  private busNamed(start: number, end: number): number {
    const { text, busNames } = this;
    for (let bus = 0; bus < busNames.length; bus++) {
      const name = busNames[bus]!;
      let same = name.length === end - start;
      for (let at = start; same && at < end; at++) same = name[at - start] === text[at];
      if (same) return bus;
    }
    if (busNames.length === MAX_BUSES) return MAX_BUSES;
    busNames.push(Buffer.from(text.subarray(start, end)));
    return this.buses.push({ name: text.toString('utf8', start, end), binding: null }) - 1;
  }
}
