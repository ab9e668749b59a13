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
  /** Of a multiplexed message: the raw values by name, but for those that choose the page. */
  readonly settings?: ReadonlyMap<string, string>;
}

export function keyOf({ id, flags }: Frame): string {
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
  const outgoing = { frame, message, title: titleOf(message), key: [keyOf(frame), ...page].join('/') };
  if (page.length === 0) return outgoing;
  const settings = new Map<string, string>();
  for (const [index, { name }] of message.signals.entries())
    if (raws[index] !== undefined && !multiplexers.has(index)) settings.set(name, String(raws[index]));
  return { ...outgoing, settings };
}

/** Whether frames with these keys of `Outgoing` undo each other. A raw frame names no page, so it stands for all of its ID. */
export function keysClash(a: string, b: string): boolean {
  return a === b || a.startsWith(`${b}/`) || b.startsWith(`${a}/`);
}

export type Claim = Pick<Outgoing, 'key' | 'settings'>;

/** The key without its page. */
export function idOfKey(key: string): string {
  return key.split('/', 1)[0]!;
}

/** A signal that two pages of one ID share, and give different values. */
export function disputedSignal(a: Claim, b: Claim): string | undefined {
  if (keysClash(a.key, b.key) || idOfKey(a.key) !== idOfKey(b.key)) return undefined;
  return [...(a.settings ?? [])].find(([name, raw]) => (b.settings?.get(name) ?? raw) !== raw)?.[0];
}

export function undoEachOther(a: Claim, b: Claim): boolean {
  return keysClash(a.key, b.key) || disputedSignal(a, b) !== undefined;
}
