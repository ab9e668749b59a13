import { Flag, type Frame } from '../can/frame';
import { parseFrameToSend } from '../can/frame-text';
import { hexId } from '../can/hex';
import type { Message } from '../catalog/model';
import { encodeMessage, rawValues, titleOf, type Values } from './encode';

/** A frame to send, with what it was made from. */
export interface Outgoing {
  readonly frame: Frame;
  readonly title: string;
  /** The same for frames that would fight each other: one ID and, if it is multiplexed, one page. */
  readonly key: string;
  readonly message?: Message;
}

function keyOf({ id, flags }: Frame): string {
  return hexId(id, (flags & Flag.Extended) !== 0) + (flags & Flag.Remote ? '#R' : '');
}

export function outgoingFrame(text: string): Outgoing {
  const frame = parseFrameToSend(text);
  return { frame, title: 'Raw frame', key: keyOf(frame) };
}

export function outgoingMessage(message: Message, values: Values): Outgoing {
  const [frame, raws] = [encodeMessage(message, values), rawValues(message, values)];
  const multiplexers = new Set(message.signals.flatMap(({ presentWhen }) => presentWhen?.multiplexer ?? []));
  const page = [...multiplexers].flatMap((signal) => raws[signal] ?? []);
  return { frame, message, title: titleOf(message), key: [keyOf(frame), ...page].join('/') };
}

/** Whether frames with these keys of `Outgoing` undo each other. A raw frame names no page, so it stands for all of its ID. */
export function keysClash(a: string, b: string): boolean {
  return a === b || a.startsWith(`${b}/`) || b.startsWith(`${a}/`);
}
