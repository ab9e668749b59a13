const [LF, CR] = [0x0a, 0x0d];

/** A longer line is cut short, so that a file without line ends cannot fill the memory. */
const MAX_LINE_BYTES = 4096;

/** Cuts a stream of bytes at LF, CR LF and CR. */
export class LineSplitter {
  private unfinished: Buffer = Buffer.alloc(0);
  private lastByte = 0;
  private number = 0;

  constructor(private readonly onLine: (text: Buffer, start: number, end: number, number: number) => void) {}

  push(chunk: Buffer): void {
    const text = this.unfinished.length > 0 ? Buffer.concat([this.unfinished, chunk]) : chunk;
    let start = 0;
    for (let at = this.unfinished.length; at < text.length; at++) {
      const byte = text[at]!;
      if (byte > CR || (byte !== LF && byte !== CR)) continue;
      const endsCrLf = byte === LF && (at > 0 ? text[at - 1] : this.lastByte) === CR;
      if (!endsCrLf) this.onLine(text, start, at, ++this.number);
      start = at + 1;
    }
    this.lastByte = text.at(-1) ?? this.lastByte;
    this.unfinished = text.subarray(start, start + MAX_LINE_BYTES);
  }

  end(): void {
    if (this.unfinished.length > 0) this.onLine(this.unfinished, 0, this.unfinished.length, ++this.number);
  }
}
