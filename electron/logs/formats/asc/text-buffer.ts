import { lengthAt, type FrameBatch } from '../../../../shared/can/batch';
import { hex } from '../../../../shared/can/hex';

/** Two characters as one little-endian word. */
const pairs = (count: number, spell: (value: number) => string): Uint16Array =>
  Uint16Array.from({ length: count }, (_, value) => Buffer.from(spell(value)).readUInt16LE());

const HEX_PAIRS = pairs(256, (value) => hex(value, 2));
const DECIMAL_PAIRS = pairs(100, (value) => String(value).padStart(2, '0'));
const [LF, CR, SPACE] = [0x0a, 0x0d, 0x20];

/** ASCII that is written again and again, in words of four bytes. */
export interface Phrase {
  readonly words: Int32Array;
  readonly length: number;
}

export function phrase(text: string): Phrase {
  const bytes = Buffer.alloc(4 * Math.ceil(text.length / 4), text, 'latin1');
  return {
    words: Int32Array.from({ length: bytes.length / 4 }, (_, word) => bytes.readInt32LE(4 * word)),
    length: text.length,
  };
}

/** Builds the lines of a text log as bytes, since a string for each frame costs five times as much. */
export class TextBuffer {
  private bytes = Buffer.alloc(0);
  private view = new DataView(this.bytes.buffer);
  private at = 0;
  private second = NaN;
  private secondText = phrase('');

  /** `secondsWidth` is what the whole seconds of a time are padded to. */
  constructor(private readonly secondsWidth: number) {}

  /** Starts again, with room for so many bytes. */
  begin(most: number): void {
    if (this.bytes.length < most + 4) this.bytes = Buffer.allocUnsafeSlow(most + 4);
    this.view = new DataView(this.bytes.buffer);
    this.at = 0;
  }

  /** Valid until `begin`. */
  get content(): Uint8Array {
    return this.bytes.subarray(0, this.at);
  }

  text(text: string): void {
    this.at += this.bytes.write(text, this.at, 'latin1');
  }

  phrase({ words, length }: Phrase): void {
    for (let word = 0; word < words.length; word++) this.view.setInt32(this.at + 4 * word, words[word]!, true);
    this.at += length;
  }

  /** Whole microseconds from 0 on, as seconds with six decimals. */
  time(micros: number): void {
    const second = Math.floor(micros / 1e6);
    if (second !== this.second)
      this.secondText = phrase(`${String((this.second = second)).padStart(this.secondsWidth)}.`);
    this.phrase(this.secondText);
    const fraction = (micros - second * 1e6) | 0;
    const { view, at } = this;
    view.setUint16(at, DECIMAL_PAIRS[(fraction / 10_000) | 0]!, true);
    view.setUint16(at + 2, DECIMAL_PAIRS[((fraction / 100) | 0) % 100]!, true);
    view.setUint16(at + 4, DECIMAL_PAIRS[fraction % 100]!, true);
    this.at += 6;
  }

  /** A frame's bytes, each behind a blank, and CR LF. */
  endWithBytes(batch: FrameBatch, index: number): void {
    const { view } = this;
    let { at } = this;
    for (let from = batch.offset[index]!, left = lengthAt(batch, index); left > 0; left--, at += 3)
      view.setInt32(at, SPACE | (HEX_PAIRS[batch.data[from++]!]! << 8), true);
    view.setUint16(at, CR | (LF << 8), true);
    this.at = at + 2;
  }
}
