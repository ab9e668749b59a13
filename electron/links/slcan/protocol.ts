import {
  EXCESS_DLC_SHIFT,
  FD_LENGTHS,
  Flag,
  MAX_CLASSIC_LENGTH,
  MAX_EXTENDED_ID,
  MAX_FD_LENGTH,
  MAX_STANDARD_ID,
  type Frame,
} from '../../../shared/can/frame';
import { hex, hexBytes, hexId, readHex } from '../../../shared/can/hex';
import type { Answer } from './dialogue';

const [ACK, BEL, LF, CR, UPPER_T] = [0x06, 0x07, 0x0a, 0x0d, 0x54];
const MAX_LINE_BYTES = 512;

const FLAGS_OF_LETTER = new Map(
  Object.entries({
    t: 0,
    T: Flag.Extended,
    x: Flag.Extended,
    r: Flag.Remote,
    R: Flag.Remote | Flag.Extended,
    d: Flag.Fd,
    D: Flag.Fd | Flag.Extended,
    b: Flag.Fd | Flag.BitRateSwitch,
    B: Flag.Fd | Flag.BitRateSwitch | Flag.Extended,
  }).map(([letter, flags]) => [letter.charCodeAt(0), flags]),
);

/** Without its CR. Some firmware wants a remote frame `filled` with digits that mean nothing. */
export function frameLine({ id, flags, data }: Frame, filled = false): string {
  const extended = (flags & Flag.Extended) !== 0;
  const letter = flags & Flag.Remote ? 'r' : flags & Flag.BitRateSwitch ? 'b' : flags & Flag.Fd ? 'd' : 't';
  const head =
    (extended ? letter.toUpperCase() : letter) + hexId(id, extended) + hex(FD_LENGTHS.indexOf(data.length), 1);
  return flags & Flag.Remote && !filled ? head : head + hexBytes(data);
}

export interface AdapterListener {
  /** `data` is only valid during the call. A frame without a stamp has 0 `stampDigits`. */
  frame(id: number, flags: number, data: Uint8Array, length: number, stamp: number, stampDigits: number): void;
  /** Its text is any other line: the answer to a query, or garbage. */
  answer(answer: Answer): void;
}

/** Reads an adapter's output, however it is split into reads. */
export class AdapterParser {
  /** As a CANdapter, which has `x` for extended frames. */
  hasShortT = false;
  private readonly line = Buffer.alloc(MAX_LINE_BYTES);
  private length = 0;
  /** Whether the last data frame had one, which tells a stamp from filler of the same length. */
  private hasStamps = false;
  private readonly data = new Uint8Array(MAX_FD_LENGTH);

  constructor(private readonly listener: AdapterListener) {}

  push(bytes: Uint8Array): void {
    for (const byte of bytes) {
      if (byte === CR) {
        if (this.length === 0) this.listener.answer('ok');
        else this.endLine();
      } else if (byte === BEL || byte === ACK) {
        if (this.length > 0) this.endLine();
        this.listener.answer(byte === BEL ? 'refused' : 'ack');
      } else if (byte !== LF && this.length < MAX_LINE_BYTES) this.line[this.length++] = byte;
    }
  }

  /** Returns whether there was one. */
  discardPartialLine(): boolean {
    const hadOne = this.length > 0;
    this.length = 0;
    return hadOne;
  }

  private endLine(): void {
    const { length } = this;
    this.length = 0;
    if (this.readFrame(length)) return;
    const text = this.line.toString('latin1', 0, length);
    this.listener.answer(text === 'z' || text === 'Z' ? 'ok' : { text });
  }

  private readFrame(end: number): boolean {
    const { line, data } = this;
    let flags = this.hasShortT && line[0] === UPPER_T ? 0 : FLAGS_OF_LETTER.get(line[0]!);
    if (flags === undefined || end === MAX_LINE_BYTES || readHex(line, 1, end) < 0) return false;
    const idEnd = flags & Flag.Extended ? 9 : 4;
    const id = readHex(line, 1, idEnd);
    if (end < idEnd || id > (flags & Flag.Extended ? MAX_EXTENDED_ID : MAX_STANDARD_ID)) return false;

    const code = end > idEnd ? readHex(line, idEnd, idEnd + 1) : 0;
    const length = flags & Flag.Fd ? FD_LENGTHS[code]! : Math.min(code, MAX_CLASSIC_LENGTH);
    if (!(flags & Flag.Fd)) flags |= (code - length) << EXCESS_DLC_SHIFT;

    let stampDigits = end - idEnd - 1 - (flags & Flag.Remote ? 0 : 2 * length);
    // Some firmware pads remote frames with digits that mean nothing, and some leaves out their length.
    if (flags & Flag.Remote) {
      data.fill(0, 0, length);
      if (stampDigits === 2 * code && !this.hasStamps) stampDigits = 0;
    } else {
      // For a classic length code above 8, some firmware prints that many bytes.
      if (stampDigits === 2 * Math.max(0, code - length) && !this.hasStamps) stampDigits = 0;
      if (!leavesTimestamp(stampDigits)) return false;
      this.hasStamps = stampDigits > 0;
      for (let byte = 0, at = idEnd + 1; byte < length; byte++, at += 2) data[byte] = readHex(line, at, at + 2);
    }
    if (!leavesTimestamp(stampDigits)) stampDigits = 0;
    this.listener.frame(id, flags, data, length, readHex(line, end - stampDigits, end), stampDigits);
    return true;
  }
}

function leavesTimestamp(digits: number): boolean {
  return digits === 0 || digits === 4 || digits === 8;
}
