import type { BitLayout } from '../../../shared/catalog/model';
import { bitMask, mirrorInByte } from '../../../shared/codec/bit-runs';

/** Neighbouring bits that are read as one number. */
export interface Field extends BitLayout {
  readonly byteOrder: 'little' | 'big';
}

/** The shortest field that holds all of the bits. */
export function fieldAround(bits: readonly number[], byteOrder: Field['byteOrder']): Field {
  const inOrder = byteOrder === 'big' ? mirrorInByte : (bit: number) => bit;
  const places = bits.map(inOrder);
  const first = Math.min(...places);
  return { startBit: inOrder(first), length: Math.max(...places) - first + 1, byteOrder };
}

export function bitsOf({ startBit, length, byteOrder }: Field): number[] {
  return Array.from({ length }, (_, step) =>
    byteOrder === 'big' ? mirrorInByte(mirrorInByte(startBit) + step) : startBit + step,
  );
}

/** The same bits where the other order can hold them, as with whole bytes. Else the field between the same two ends. */
export function inByteOrder(field: Field, byteOrder: Field['byteOrder']): Field {
  const bits = bitsOf(field);
  const around = fieldAround(bits, byteOrder);
  return around.length === field.length ? around : fieldAround([bits[0]!, bits.at(-1)!], byteOrder);
}

export function sharesBits(first: BitLayout, second: BitLayout): boolean {
  return (bitMask(first) & bitMask(second)) !== 0n;
}
