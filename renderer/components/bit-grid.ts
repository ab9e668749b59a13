import type { BitLayout } from '../../shared/catalog/model';
import { bitMask } from '../../shared/codec/bit-runs';

export const BITS = [7, 6, 5, 4, 3, 2, 1, 0];

/** The first column holds the bytes' numbers, and the first row the bits'. */
export const cell = (byte: number, bit: number, width = 1) => ({
  gridRow: byte + 2,
  gridColumn: `${9 - bit} / span ${width}`,
});

/** A signal's bits in each byte lie side by side. */
export function piecesOf(signal: BitLayout, bytes: number): { byte: number; highest: number; width: number }[] {
  const mask = bitMask(signal);
  return Array.from({ length: bytes }, (_, byte) => {
    const bits = BITS.filter((bit) => (mask >> BigInt(8 * byte + bit)) & 1n);
    return { byte, highest: bits[0] ?? 0, width: bits.length };
  }).filter(({ width }) => width > 0);
}
