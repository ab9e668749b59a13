import { hex, readHex } from './hex';

// A telemetry line may end in ` $SEQ*CRC`, its seal. SEQ is decimal and counts lines from 0. CRC is four hex digits of
// CRC-16/CCITT-FALSE over every byte before the `*`.

/** After this many lines, the sequence number is 0 again. */
export const SEQUENCE_WRAP = 2 ** 32;

const SPACE = 0x20;
const DOLLAR = 0x24;
const STAR = 0x2a;
const ZERO = 0x30;
const CRC_DIGITS = 4;
const MAX_SEQUENCE_DIGITS = 10;

const CRC_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0);
  return crc;
});

const encoder = new TextEncoder();

export function crc16(bytes: Uint8Array, start = 0, end = bytes.length): number {
  let crc = 0xffff;
  for (let at = start; at < end; at++) crc = ((crc << 8) & 0xffff) ^ CRC_TABLE[(crc >> 8) ^ bytes[at]!]!;
  return crc;
}

/** The CRC of the text in UTF-8. Encoding costs more than the CRC, so ASCII is not encoded. */
function crc16OfText(text: string): number {
  let crc = 0xffff;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > 0x7f) return crc16(encoder.encode(text));
    crc = ((crc << 8) & 0xffff) ^ CRC_TABLE[(crc >> 8) ^ code]!;
  }
  return crc;
}

/** Neither `text` nor the result has a line end. `sequence` may count on for ever: it wraps here. */
export function sealLine(text: string, sequence: number): string {
  const numbered = `${text} $${sequence % SEQUENCE_WRAP}`;
  return `${numbered}*${hex(crc16OfText(numbered), CRC_DIGITS)}`;
}

/** Reads what `sealLine` writes into its own fields, so that a line costs no object. */
export class SealReader {
  /** Of the last intact line. */
  sequence = 0;
  /** Where the text before the seal ends, in the last intact line. */
  textEnd = 0;

  /** `end` is before the line end. The seal is `absent` only if the line has no trace of one. */
  read(line: Uint8Array, start: number, end: number): 'intact' | 'broken' | 'absent' {
    const star = end - CRC_DIGITS - 1;
    if (star > start && line[star] === STAR) {
      const isIntact =
        this.readSequence(line, start, star) && readHex(line, star + 1, end) === crc16(line, start, star);
      return isIntact ? 'intact' : 'broken';
    }
    for (let at = start; at < end; at++) if (line[at] === DOLLAR || line[at] === STAR) return 'broken';
    return 'absent';
  }

  private readSequence(line: Uint8Array, start: number, star: number): boolean {
    let at = star;
    let sequence = 0;
    for (let weight = 1; at > start && line[at - 1]! >= ZERO && line[at - 1]! <= ZERO + 9; weight *= 10)
      sequence += (line[--at]! - ZERO) * weight;
    if (at === star || star - at > MAX_SEQUENCE_DIGITS || sequence >= SEQUENCE_WRAP) return false;
    if (at - 2 < start || line[at - 1] !== DOLLAR || line[at - 2] !== SPACE) return false;
    this.sequence = sequence;
    this.textEnd = at - 2;
    return true;
  }
}
