const LF = 0x0a;
const CR = 0x0d;
const NOTHING = Buffer.alloc(0);

/** A line has about 200 bytes at most. The rest is room for lines that have run together. */
const MAX_LINE_BYTES = 4096;
/** How long the end of a message waits for the rest of its line. */
const TAIL_WAIT_US = 250_000;
/** After this many messages in a row that ended with a whole line, the next is taken to do so too. */
const WHOLE_MESSAGES_TO_TRUST = 3;

interface CutterListener {
  line(text: Buffer, start: number, end: number, arrival: number): void;
  /** The line has no end so far, or will never get one. */
  fragment(text: Buffer, problem: string): void;
  /** What the text would be as a line of its own. */
  judge(text: Buffer): 'sealed' | 'frame' | 'nothing';
}

function firstLineEnd(bytes: Buffer, from: number): number {
  let at = from;
  while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++;
  return at;
}

/** Cuts bytes into lines at LF and CR, however they are split into reads or messages. */
export class LineCutter {
  /** The bytes after the last line end. */
  private tail: Buffer = NOTHING;
  private tailArrival = 0;
  private isTailOfMessage = false;
  private isSkippingLongLine = false;
  private wholeMessages = 0;
  private splitsLines = false;

  constructor(private readonly listener: CutterListener) {}

  get isWaiting(): boolean {
    return this.tail.length > 0 && this.isTailOfMessage && !this.splitsLines;
  }

  pushBytes(bytes: Buffer, arrival: number): void {
    const text = this.tail.length > 0 ? Buffer.concat([this.tail, bytes]) : bytes;
    let start = 0;
    for (let end; (end = firstLineEnd(text, start)) < text.length; start = end + 1) {
      if (this.isSkippingLongLine) this.isSkippingLongLine = false;
      else if (end - start > MAX_LINE_BYTES) this.refuseLong(text.subarray(start, end));
      else if (end > start) this.listener.line(text, start, end, arrival);
    }
    if (!this.isSkippingLongLine && text.length - start > MAX_LINE_BYTES) {
      this.refuseLong(text.subarray(start));
      this.isSkippingLongLine = true;
    }
    // The caller may use its bytes again.
    this.tail = this.isSkippingLongLine || start === text.length ? NOTHING : Buffer.from(text.subarray(start));
    this.tailArrival = arrival;
  }

  /**
   * `mosquitto_pub -l` sends each line as a message with no line end, but a gateway cuts a stream of lines anywhere.
   * Taking such a cut for a line end would make a frame with too few bytes, so the next message decides.
   */
  pushMessage(message: Buffer, arrival: number): void {
    const { listener } = this;
    this.isTailOfMessage = true;
    this.isSkippingLongLine = false;
    if (this.tail.length > 0 || this.wholeMessages > 0) this.placeBorder(message);
    this.pushBytes(message, arrival);
    if (this.tail.length === 0) {
      // A sender that ends its lines itself is not trusted to end them with its messages.
      this.wholeMessages = 0;
      return;
    }
    const kind = listener.judge(this.tail);
    if (kind === 'sealed' || (kind === 'frame' && this.wholeMessages >= WHOLE_MESSAGES_TO_TRUST)) this.takeTail();
  }

  tick(now: number): void {
    if (this.isWaiting && now - this.tailArrival >= TAIL_WAIT_US) this.takeTail();
  }

  /** The connection has ended. */
  end(): void {
    const { tail, listener } = this;
    this.isSkippingLongLine = false;
    if (tail.length === 0) return;
    if (this.isWaiting || listener.judge(tail) === 'sealed') this.takeTail();
    else this.dropTail('the connection ended before the line did');
  }

  /** Decides whether a line ends where this message starts. */
  private placeBorder(message: Buffer): void {
    const { listener, tail } = this;
    const head = message.subarray(0, firstLineEnd(message, 0));
    const continuesTail = tail.length > 0 && listener.judge(Buffer.concat([tail, head])) !== 'nothing';
    // A sender of whole messages may send a garbled one too.
    const looksWhole = this.wholeMessages > 0 && !this.splitsLines && head.length === message.length;
    if (continuesTail) this.splitsLines = true;
    if (continuesTail || (!looksWhole && listener.judge(head) === 'nothing')) this.wholeMessages = 0;
    else if (tail.length > 0) {
      // A sender that splits lines has lost the rest of this one, unless it has changed its ways.
      if (++this.wholeMessages >= WHOLE_MESSAGES_TO_TRUST) this.splitsLines = false;
      if (this.splitsLines) this.dropTail('the rest of the line did not come');
      else this.takeTail();
    }
  }

  private dropTail(problem: string): void {
    const { tail } = this;
    this.tail = NOTHING;
    this.listener.fragment(tail, problem);
  }

  private takeTail(): void {
    const { tail } = this;
    this.tail = NOTHING;
    this.listener.line(tail, 0, tail.length, this.tailArrival);
  }

  private refuseLong(text: Buffer): void {
    this.listener.fragment(text, `it has no line end within ${MAX_LINE_BYTES} bytes`);
  }
}
