import { hexBytes } from '../../../shared/can/hex';
import { wireLength } from '../../../shared/can/frame';
import type { Message, Signal } from '../../../shared/catalog/model';
import { bytesNeeded } from '../../../shared/codec/bit-runs';
import { fallbackValue } from '../../../shared/codec/encode';
import { inputTexts } from '../../../shared/codec/input-texts';
import { rawValue } from '../../../shared/codec/input-value';
import { isSelected, multiplexersFirst } from '../../../shared/codec/multiplexing';
import { outgoingFrame, outgoingMessage, type Outgoing } from '../../../shared/codec/outgoing';
import { messageOf } from '../../../shared/errors';

/** What is typed for a message. Nothing of it is sent until a button is pressed. */
export interface Draft {
  /** For each signal. An empty one takes its default. */
  readonly texts: readonly string[];
  /** Set while the bytes were edited last. */
  readonly bytes?: string;
}

export type Preview =
  { readonly what: Outgoing; readonly problem?: undefined } | { readonly what?: undefined; readonly problem: string };

function previewOf(make: () => Outgoing): Preview {
  try {
    return { what: make() };
  } catch (error) {
    return { problem: messageOf(error) };
  }
}

/** Joined up, `1 2` would be the one byte 12. */
function splitsByte(data: string): boolean {
  return data.split(/[\s.]+/).some((group) => /^[\da-f]+$/i.test(group) && group.length % 2 === 1);
}

export function previewFrame(text: string): Preview {
  if (splitsByte(text.replace(/^[^#]*(?:#\s*#\s*\w|#\s*r.*|#|$)/i, '')))
    return { problem: 'Type each byte as two hex digits, as in 123#01 02.' };
  return previewOf(() => outgoingFrame(text.replace(/\s/g, '')));
}

function rawIfValid(signal: Signal, value: string | number | bigint | undefined): number | bigint | undefined {
  try {
    return value === undefined ? undefined : rawValue(signal, value);
  } catch {
    return undefined;
  }
}

/** The raw value of each input that has a valid one, and the places of the inputs of the chosen page. */
export function inputsOf(
  message: Message,
  { texts }: Draft,
): { raws: (number | bigint | undefined)[]; shown: number[] } {
  const [raws, shown]: [(number | bigint | undefined)[], number[]] = [[], []];
  for (const index of multiplexersFirst(message.signals)) {
    const signal = message.signals[index]!;
    if (signal.role !== 'value' || !isSelected(signal, raws) || bytesNeeded(signal) > wireLength(message.length))
      continue;
    shown.push(index);
    raws[index] = rawIfValid(signal, texts[index]?.trim() || fallbackValue(message, signal));
  }
  return { raws, shown };
}

/** Those of other pages are kept in the draft, and left out here. */
export function valuesOf(message: Message, draft: Draft): (string | null)[] {
  const shown = new Set(inputsOf(message, draft).shown);
  return message.signals.map((_, index) => (shown.has(index) && draft.texts[index]?.trim()) || null);
}

function parseBytes(message: Message, text: string): Uint8Array | undefined {
  const digits = text.replace(/[\s.]/g, '');
  if (splitsByte(text) || !/^[\da-f]*$/i.test(digits) || digits.length !== 2 * wireLength(message.length))
    return undefined;
  return Uint8Array.from(digits.match(/../g) ?? [], (pair) => parseInt(pair, 16));
}

export function withBytes(message: Message, draft: Draft, bytes: string): Draft {
  const data = parseBytes(message, bytes);
  return {
    bytes,
    texts: data ? inputTexts(message, data).map((text, index) => text ?? draft.texts[index] ?? '') : draft.texts,
  };
}

/** There is a frame only if values and bytes agree. */
export function previewMessage(message: Message, draft: Draft): Preview {
  const typed = draft.bytes === undefined ? undefined : parseBytes(message, draft.bytes);
  if (draft.bytes !== undefined && !typed)
    return { problem: `Type ${wireLength(message.length)} bytes, each as two hex digits.` };
  const preview = previewOf(() =>
    outgoingMessage(
      message,
      valuesOf(message, draft).map((value) => value ?? undefined),
    ),
  );
  if (!typed || !preview.what || hexBytes(preview.what.frame.data) === hexBytes(typed)) return preview;
  return { problem: 'No values give these bytes, since some bits belong to no input. Send them as a raw frame.' };
}
