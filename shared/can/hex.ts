import { UserError } from '../errors';

const DIGIT_VALUES = Int8Array.from({ length: 256 }, (_, code) => {
  const value = parseInt(String.fromCharCode(code), 16);
  return Number.isNaN(value) ? -1 : value;
});

const BYTE_TEXTS = Array.from({ length: 256 }, (_, byte) => hex(byte, 2));

export function hex(value: number, digits: number): string {
  return value.toString(16).toUpperCase().padStart(digits, '0');
}

export function hexBytes(bytes: Uint8Array, separator = ''): string {
  let text = '';
  for (let index = 0; index < bytes.length; index++) text += (index ? separator : '') + BYTE_TEXTS[bytes[index]!]!;
  return text;
}

/** Three digits for a standard ID and eight for an extended one: CAN tools tell them apart by that. */
export function hexId(id: number, extended: boolean): string {
  return hex(id, extended ? 8 : 3);
}

/** `0x1A0`, as text and generated code spell a message's ID. */
export function idText({ id, extended }: { id: number; extended: boolean }): string {
  return `0x${hexId(id, extended)}`;
}

/** The number that the ASCII hex digits from `start` to `end` spell, or -1 if one of them is no digit. */
export function readHex(text: Uint8Array, start: number, end: number): number {
  let value = 0;
  for (let index = start; index < end; index++) {
    const digit = DIGIT_VALUES[text[index] ?? 0]!;
    if (digit < 0) return -1;
    value = value * 16 + digit;
  }
  return value;
}

/** Negative unless both characters are hex digits. */
export function readHexByte(text: Uint8Array, at: number): number {
  return (DIGIT_VALUES[text[at]!]! << 4) | DIGIT_VALUES[text[at + 1]!]!;
}

/** An ID as people write it: `0x1A`, `0X1a`, `1A`, `1Ah`, `$1A` or `0x18FF_50E5`. NaN for anything else. */
export function parseHexId(text: string): number {
  const digits = /^(?:0x|\$)?([0-9a-f][0-9a-f_]*)h?$/i.exec(text.trim())?.[1];
  return parseInt(digits?.replaceAll('_', '') ?? '', 16);
}

export type IdRange = readonly [first: number, last: number];

/** An ID, or two with a dash between them. Nothing for anything else. */
export function parseIdRange(text: string): IdRange | undefined {
  const [, first, last = first] = /^(?:0x)?([0-9a-f]{1,8})(?:-(?:0x)?([0-9a-f]{1,8}))?$/i.exec(text) ?? [];
  return first && last ? [parseInt(first, 16), parseInt(last, 16)] : undefined;
}

/** IDs and ranges, between commas or blanks. */
export function parseIdRanges(text: string): IdRange[] {
  return (text.match(/[^\s,]+/g) ?? ['']).map((word) => {
    const range = parseIdRange(word);
    if (range && range[0] <= range[1]) return range;
    throw new UserError(`"${word}" is no hex ID, such as 1A0, and no range, such as 100-1FF.`);
  });
}
