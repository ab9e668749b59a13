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
  const firstRival = (signal: Signal, index: number): Signal | undefined =>
    signals.find(
      (other, place) => place < index && (masks[place]! & masks[index]!) !== 0n && canCoincide(signals, signal, other),
    );
  let taken = 0n;
  signals.forEach((signal, index) => {
    if (bytesNeeded(signal) > length) {
      const text = `${signal.name} needs ${plural(bytesNeeded(signal), 'byte')}, and its message has ${length}`;
      warn(index, 'past-the-end', `${text}, so only longer frames yield it; move it, or lengthen the message`);
    }
    const other = taken & masks[index]! ? firstRival(signal, index) : undefined;
    if (other) warn(index, 'overlap', `${signal.name} shares bits with ${other.name}; move one, or multiplex them`);
    taken |= masks[index]!;
  });
}
