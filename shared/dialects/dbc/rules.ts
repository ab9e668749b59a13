import type { Signal } from '../../catalog/model';
import { bitMask, bytesNeeded } from '../../codec/bit-runs';
import { canCoincide } from '../../codec/multiplexing';
import { plural } from '../../text/plural';

/** These leave the meaning clear, so the signals stay. */
export function checkLayout(
  signals: readonly Signal[],
  length: number,
  warn: (signal: number, rule: string, text: string) => void,
): void {
  const masks = signals.map(bitMask);
  let taken = 0n;
  signals.forEach((signal, index) => {
    const [mask, needed] = [masks[index]!, bytesNeeded(signal)];
    if (needed > length) {
      const text = `${signal.name} needs ${plural(needed, 'byte')}, and its message has ${length}`;
      warn(index, 'past-the-end', `${text}, so only longer frames yield it; move it, or lengthen the message`);
    }
    const clashes = (other: Signal, place: number): boolean =>
      place < index && (masks[place]! & mask) !== 0n && canCoincide(signals, signal, other);
    const other = taken & mask ? signals.find(clashes) : undefined;
    if (other) warn(index, 'overlap', `${signal.name} shares bits with ${other.name}; move one, or multiplex them`);
    taken |= mask;
  });
}
