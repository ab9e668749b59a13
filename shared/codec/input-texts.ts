import type { Message, Signal } from '../catalog/model';
import { bitRuns, bytesNeeded } from './bit-runs';
import { isSelected, multiplexersFirst } from './multiplexing';
import { ratioOf, toExactPhysical, toPhysical } from './scaling';

const floatBytes = new DataView(new ArrayBuffer(8));

function readRaw(signal: Signal, data: Uint8Array): bigint {
  const bits = bitRuns(signal).reduce(
    (sum, { byte, shift, width, significance }) =>
      sum | (BigInt((data[byte]! >> shift) & ((1 << width) - 1)) << BigInt(significance)),
    0n,
  );
  return signal.type === 'signed' ? BigInt.asIntN(signal.length, bits) : bits;
}

/** As a value is typed. One that a label reads like gets an exponent, so that it cannot be taken for that. */
export function inputText(signal: Signal, raw: bigint): string {
  floatBytes.setBigUint64(0, BigInt.asUintN(64, raw), true);
  const float = signal.length === 32 ? floatBytes.getFloat32(0, true) : floatBytes.getFloat64(0, true);
  const text = String(
    signal.type === 'float' ? toPhysical(ratioOf(signal), float) : toExactPhysical(ratioOf(signal), raw),
  );
  return signal.labels?.some((label) => label.text.trim() === text) && !text.includes('e') ? `${text}e0` : text;
}

/** The inputs that a frame's bytes stand for; null for a signal that is not in them. It needs no generated code, which the window may not run. */
export function inputTexts({ signals }: Message, data: Uint8Array): (string | null)[] {
  const raws: bigint[] = [];
  for (const index of multiplexersFirst(signals)) {
    if (bytesNeeded(signals[index]!) <= data.length && isSelected(signals[index]!, raws))
      raws[index] = readRaw(signals[index]!, data);
  }
  return signals.map((signal, index) => (raws[index] === undefined ? null : inputText(signal, raws[index])));
}
