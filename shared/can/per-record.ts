import { Flag, MAX_EXTENDED_ID, MAX_STANDARD_ID } from './frame';

// What PER's logger writes to its card and sends over UDP: milliseconds, a word with bus, framing and ID, and 8 bytes.

export const PER_RECORD_BYTES = 16;
export const PER_DATA_AT = 8;
export const PER_BUSES = ['VCAN', 'MCAN'];

const [EXTENDED_BIT, UNUSED_BIT] = [1 << 30, 1 << 29];

export function isPerRecord(milliseconds: number, word: number): boolean {
  return (
    (milliseconds !== 0 || word !== 0) &&
    !(word & UNUSED_BIT) &&
    ((word & EXTENDED_BIT) !== 0 || (word & MAX_EXTENDED_ID) <= MAX_STANDARD_ID)
  );
}

export const perBusOf = (word: number): number => word >>> 31;
export const perIdOf = (word: number): number => word & MAX_EXTENDED_ID;
export const perFlagsOf = (word: number): number => Flag.LengthUnknown | (word & EXTENDED_BIT ? Flag.Extended : 0);
