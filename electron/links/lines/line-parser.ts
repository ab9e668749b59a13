import { FD_LENGTHS, Flag } from '../../../shared/can/frame';
import { FrameScanner } from '../../../shared/can/frame-text';
import { printable } from '../../../shared/text/printable';
import { AdapterParser } from '../slcan/protocol';
import type { Line } from './line';

const [SPACE, HASH, OPEN, CLOSE, POINT, ZERO, UPPER_R, UPPER_T] = Buffer.from(' #().0RT');
const SLCAN_END = Buffer.from('\r');
const MAX_NAME_BYTES = 100;
const MAX_REMEMBERED_NAMES = 64;
/** Without a checksum, any other character is taken for damage. */
const PLAIN_NAME = /^[\w.-]+$/;
/** SLCAN stamps of four digits count milliseconds, and start again each minute. */
const SLCAN_WRAP_US = 60e6;
const NO_FRAME = 'it is neither a candump frame such as 123#AABB, nor an SLCAN frame such as t1232AABB';

/** `(seconds.fraction)` in microseconds, or NaN. */
function readStamp(text: Buffer, start: number, end: number): number {
  let seconds = 0;
  let micros = 0;
  let point = -1;
  for (let at = start + 1, weight = 1e5; at < end - 1; at++) {
    const digit = text[at]! - ZERO!;
    if (text[at] === POINT && point < 0) point = at;
    else if (digit < 0 || digit > 9) return NaN;
    else if (point < 0) seconds = seconds * 10 + digit;
    else {
      micros += digit * weight;
      weight = Math.floor(weight / 10);
    }
  }
  const stamp = seconds * 1e6 + micros;
  return text[end - 1] === CLOSE && point > start + 1 && point < end - 2 && Number.isSafeInteger(stamp) ? stamp : NaN;
}

/**
 * Reads `[(time)] [bus] frame [R|T]`. Unlike the reader of log files, it takes no loose spellings: on a radio, an ID
 * of two digits is an ID that has lost one.
 */
export class LineParser {
  private readonly scanner = new FrameScanner();
  private wordStart = 0;
  private wordEnd = 0;
  /** Most lines name one of a few buses, whose text is then not made again. */
  private readonly names: { bytes: Buffer; name: string; isPlain: boolean }[] = [];
  private slcanStamp = NaN;
  private lastSlcanStamp = 0;
  private hasSlcanFrame = false;
  private readonly slcan = new AdapterParser({
    frame: (id, flags, data, length, stamp, digits) => {
      const { scanner } = this;
      scanner.id = id;
      scanner.flags = flags;
      scanner.length = length;
      scanner.data.set(data);
      // Adapters do not agree on the unit of longer stamps.
      this.slcanStamp = digits === 4 ? 1000 * stamp : NaN;
      this.hasSlcanFrame = true;
    },
    answer: () => {},
  });

  /** Fills in the frame, time and bus of `line`, or returns what is wrong with the text. */
  parse(text: Buffer, start: number, end: number, line: Line): string | undefined {
    this.wordEnd = start;
    line.stamp = NaN;
    line.bus = '';
    if (!this.nextWord(text, end)) return NO_FRAME;
    if (text[this.wordStart] === OPEN) {
      line.stamp = readStamp(text, this.wordStart, this.wordEnd);
      if (Number.isNaN(line.stamp)) return 'its time is not (seconds.fraction)';
      if (!this.nextWord(text, end)) return 'it ends before its frame';
    }

    const last = text[end - 1];
    const hasDirection = end - 2 >= this.wordEnd && text[end - 2] === SPACE && (last === UPPER_T || last === UPPER_R);
    const frameEnd = hasDirection ? end - 2 : end;
    const { wordStart, wordEnd } = this;
    const hasBus = this.nextWord(text, frameEnd);
    const problem = hasBus
      ? this.scanFrame(text, this.wordStart, this.wordEnd)
      : this.scanFrame(text, wordStart, wordEnd);
    if (problem) return problem;
    if (this.nextWord(text, frameEnd)) return 'only R or T may follow the frame';
    if (hasBus && !this.readBus(text, wordStart, wordEnd, line))
      return 'its bus name is too long, or has odd characters';

    const { id, flags, length, data } = this.scanner;
    line.id = id;
    line.flags = hasDirection && last === UPPER_T ? flags | Flag.Sent : flags;
    line.length = length;
    line.data = data;
    if (Number.isNaN(line.stamp) && this.hasSlcanFrame) line.stamp = this.unwrappedSlcanStamp();
    return undefined;
  }

  private nextWord(text: Buffer, end: number): boolean {
    let at = this.wordEnd;
    while (at < end && text[at] === SPACE) at++;
    this.wordStart = at;
    while (at < end && text[at] !== SPACE) at++;
    this.wordEnd = at;
    return at > this.wordStart;
  }

  private scanFrame(text: Buffer, start: number, end: number): string | undefined {
    this.hasSlcanFrame = false;
    for (let at = start; at < end; at++) {
      // The SLCAN parser would take some control characters for a line end.
      if (text[at]! < SPACE!) return NO_FRAME;
      if (text[at] !== HASH) continue;
      const problem = this.scanner.scan(text, start, end);
      return problem ?? (FD_LENGTHS.includes(this.scanner.length) ? undefined : 'no CAN FD frame has its length');
    }
    return this.scanSlcan(text.subarray(start, end)) ? undefined : NO_FRAME;
  }

  private scanSlcan(word: Buffer): boolean {
    this.slcan.push(word);
    this.slcan.push(SLCAN_END);
    return this.hasSlcanFrame;
  }

  private unwrappedSlcanStamp(): number {
    if (!(this.slcanStamp < SLCAN_WRAP_US)) return NaN;
    const turns = Math.round((this.lastSlcanStamp - this.slcanStamp) / SLCAN_WRAP_US);
    return (this.lastSlcanStamp = this.slcanStamp + turns * SLCAN_WRAP_US);
  }

  private readBus(text: Buffer, start: number, end: number, line: Line): boolean {
    if (end - start > MAX_NAME_BYTES) return false;
    const { name, isPlain } = this.knownName(text, start, end) ?? this.learnName(text.subarray(start, end));
    line.bus = name;
    return isPlain || line.isSealed;
  }

  private knownName(text: Buffer, start: number, end: number): LineParser['names'][number] | undefined {
    for (const known of this.names) {
      let same = known.bytes.length === end - start;
      for (let at = start; same && at < end; at++) same = known.bytes[at - start] === text[at];
      if (same) return known;
    }
    return undefined;
  }

  private learnName(bytes: Buffer): LineParser['names'][number] {
    const name = printable(bytes.toString());
    const known = { bytes: Buffer.from(bytes), name, isPlain: PLAIN_NAME.test(name) };
    // Garbled names must not pile up.
    if (this.names.push(known) > MAX_REMEMBERED_NAMES) this.names.shift();
    return known;
  }
}
