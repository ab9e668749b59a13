import { UserError } from '../errors';
import {
  EXCESS_DLC_MASK,
  EXCESS_DLC_SHIFT,
  FD_LENGTHS,
  Flag,
  MAX_CLASSIC_LENGTH,
  MAX_EXTENDED_ID,
  MAX_FD_LENGTH,
  MAX_STANDARD_ID,
  type Frame,
} from './frame';
import { hex, hexBytes, hexId, readHex, readHexByte } from './hex';

const ERROR_BIT = 0x20000000;
const FD_BIT_RATE_SWITCH = 1;
const FD_ERROR_STATE = 2;
const [HASH, DOT, UNDERSCORE, LOWER_R, LOWER_CASE_BIT] = [0x23, 0x2e, 0x5f, 0x72, 0x20];

/** A frame as can-utils spell it: `123#AABB`, `00000123#R4`, `123##1AABB`. */
export function formatFrame({ id, flags, data }: Frame): string {
  if (flags & Flag.Error) return `${hex(id | ERROR_BIT, 8)}#${hexBytes(data)}`;
  const head = hexId(id, (flags & Flag.Extended) !== 0);
  if (flags & Flag.Fd) {
    const fdFlags =
      (flags & Flag.BitRateSwitch ? FD_BIT_RATE_SWITCH : 0) | (flags & Flag.ErrorStateIndicator ? FD_ERROR_STATE : 0);
    return `${head}##${fdFlags}${hexBytes(data)}`;
  }
  const excess = (flags & EXCESS_DLC_MASK) >> EXCESS_DLC_SHIFT;
  const lengthCode = excess ? `_${hex(MAX_CLASSIC_LENGTH + excess, 1)}` : '';
  return `${head}#${flags & Flag.Remote ? `R${data.length || ''}` : hexBytes(data)}${lengthCode}`;
}

/** Reads what `formatFrame` writes into its own fields, so that a log costs no object for each frame. */
export class FrameScanner {
  id = 0;
  flags = 0;
  length = 0;
  readonly data = new Uint8Array(MAX_FD_LENGTH);

  /** Returns what is wrong with the text, or nothing once the fields hold its frame. */
  scan(text: Uint8Array, start: number, end: number): string | undefined {
    let at = start;
    while (at < end && text[at] !== HASH) at++;
    if (at === end) return 'it has no # after the ID';
    const problem = this.scanId(text, start, at++);
    if (problem) return problem;

    if (at < end && text[at] === HASH) {
      const fdFlags = at + 1 < end ? readHex(text, at + 1, at + 2) : -1;
      if (fdFlags < 0) return 'a digit of flags must follow ##';
      this.flags |= Flag.Fd;
      if (fdFlags & FD_BIT_RATE_SWITCH) this.flags |= Flag.BitRateSwitch;
      if (fdFlags & FD_ERROR_STATE) this.flags |= Flag.ErrorStateIndicator;
      return this.scanBytes(text, at + 2, end, MAX_FD_LENGTH);
    }

    const hasLengthCode = end - at > 2 && text[end - 2] === UNDERSCORE;
    const bodyEnd = hasLengthCode ? end - 2 : end;
    const isRemote = at < end && (text[at]! | LOWER_CASE_BIT) === LOWER_R;
    return (
      (isRemote ? this.scanRemote(text, at + 1, bodyEnd) : this.scanBytes(text, at, bodyEnd, MAX_CLASSIC_LENGTH)) ??
      (hasLengthCode ? this.setLengthCode(readHex(text, end - 1, end)) : undefined)
    );
  }

  scanId(text: Uint8Array, start: number, end: number): string | undefined {
    const digits = end - start;
    const id = digits === 3 || digits === 8 ? readHex(text, start, end) : -1;
    if (id < 0) return 'the ID must be 3 hex digits, or 8 for an extended one';
    if (digits === 3 && id > MAX_STANDARD_ID) return 'an ID above 7FF is extended, and written with 8 digits';
    if (id > (ERROR_BIT | MAX_EXTENDED_ID)) return 'the ID is above 1FFFFFFF';
    this.id = id & MAX_EXTENDED_ID;
    this.flags = digits === 3 ? 0 : id & ERROR_BIT ? Flag.Error : Flag.Extended;
    return undefined;
  }

  private scanBytes(text: Uint8Array, start: number, end: number, most: number): string | undefined {
    this.length = 0;
    for (let at = start; at < end; at += 2) {
      if (text[at] === DOT && ++at === end) break;
      const byte = at + 2 <= end ? readHexByte(text, at) : -1;
      if (byte < 0) return 'the data must be pairs of hex digits';
      if (this.length === most) return `it has more than ${most} bytes`;
      this.data[this.length++] = byte;
    }
    return undefined;
  }

  private scanRemote(text: Uint8Array, start: number, end: number): string | undefined {
    const length = end - start > 1 ? -1 : readHex(text, start, end);
    if (length < 0 || length > MAX_CLASSIC_LENGTH) return 'only a length of 0 to 8 may follow R';
    this.flags |= Flag.Remote;
    this.length = length;
    this.data.fill(0, 0, length);
    return undefined;
  }

  setLengthCode(code: number): string | undefined {
    if (this.length !== MAX_CLASSIC_LENGTH || code <= MAX_CLASSIC_LENGTH) return '_ takes 9 to F, after 8 bytes';
    this.flags |= (code - MAX_CLASSIC_LENGTH) << EXCESS_DLC_SHIFT;
    return undefined;
  }
}

function whyUnsendable({ flags, length }: FrameScanner): string | undefined {
  if (flags & Flag.Error) return 'the ID is above 1FFFFFFF';
  if (flags & EXCESS_DLC_MASK) return 'links do not send length codes above 8';
  if (flags & Flag.ErrorStateIndicator) return 'only the controller sets the error state flag';
  return FD_LENGTHS.includes(length) ? undefined : 'above 8 bytes, an FD frame has 12, 16, 20, 24, 32, 48 or 64';
}

/** A frame typed by the user. Whatever would not go out exactly as typed is refused. */
export function parseFrameToSend(text: string): Frame {
  const scanner = new FrameScanner();
  const bytes = new TextEncoder().encode(text);
  const problem = scanner.scan(bytes, 0, bytes.length) ?? whyUnsendable(scanner);
  if (problem) throw new UserError(`"${text}" is no frame to send: ${problem}. A frame looks like 123#AABB.`);
  return { id: scanner.id, flags: scanner.flags, data: scanner.data.slice(0, scanner.length) };
}
