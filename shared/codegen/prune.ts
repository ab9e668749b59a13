import { MAX_FD_LENGTH, wireLength } from '../can/frame';
import { idText } from '../can/hex';
import { isDecoded, type Catalog, type Message, type Signal } from '../catalog/model';
import { bitMask, bytesNeeded } from '../codec/bit-runs';
import { winners } from '../codec/frame-decoder';
import { canCoincide, multiplexersFirst } from '../codec/multiplexing';
import { subjectOf, type Losses } from './target';

/** A bus's messages by ID, without those whose ID another has. */
export function messagesOf({ messages }: Catalog, bus: string, losses: Losses): Message[] {
  const all = messages.filter((message) => message.bus === bus);
  const kept = new Set(winners(all));
  for (const message of all.filter((candidate) => !kept.has(candidate))) {
    losses.add(subjectOf(message), `left out, since another message has its ID ${idText(message)}`);
  }
  return [...kept].sort((a, b) => a.id - b.id || Number(a.extended) - Number(b.extended));
}

/** The bytes of its frame, with FD's padding. */
export function frameLength({ fd, length }: Message): number {
  return fd && length <= MAX_FD_LENGTH ? wireLength(length) : length;
}

/**
 * The places of the decoded signals that a target can hold, in order. `obstacle` says why it cannot hold one, given
 * those that are kept so far.
 */
export function keptSignals(
  message: Message,
  losses: Losses,
  obstacle: (signal: Signal, kept: readonly Signal[]) => string | undefined,
): number[] {
  const { signals } = message;
  const kept: Signal[] = [];
  const places = new Set<number>();
  for (const index of multiplexersFirst(signals).filter((place) => isDecoded(signals[place]!))) {
    const signal = signals[index]!;
    const multiplexer = signal.presentWhen?.multiplexer;
    const reason =
      bytesNeeded(signal) > message.length
        ? 'it lies past the end of its message'
        : (obstacle(signal, kept) ??
          (multiplexer === undefined || places.has(multiplexer) ? undefined : 'its multiplexer is'));
    if (reason) losses.add(subjectOf(message, signal), `left out, since ${reason}`);
    else {
      kept.push(signal);
      places.add(index);
    }
  }
  return [...places].sort((a, b) => a - b);
}

const masks = new WeakMap<Signal, bigint>();

function maskOf(signal: Signal): bigint {
  if (!masks.has(signal)) masks.set(signal, bitMask(signal));
  return masks.get(signal)!;
}

/** The first of `others` that shares bits with the signal in some frame. */
export function overlapping({ signals }: Message, signal: Signal, others: readonly Signal[]): Signal | undefined {
  return others.find((other) => (maskOf(other) & maskOf(signal)) !== 0n && canCoincide(signals, signal, other));
}
