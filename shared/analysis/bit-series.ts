import type { SeriesInfo } from '../api/results';
import { MAX_FD_LENGTH } from '../can/frame';
import { hexId } from '../can/hex';
import type { BitLayout, FrameSource, Message } from '../catalog/model';
import { bytesNeeded } from '../codec/bit-runs';

/** Bits that are plotted with no definition. */
export interface BitField extends FrameSource, BitLayout {
  readonly isSigned: boolean;
}

/** A plot's numbers are exact up to here. */
export const LONGEST_FIELD = 53;

const BIT_SERIES = /^Bits\/(.+)\/([\dA-F]{3}|[\dA-F]{8})\/(\d{1,3})\+(\d\d?)( big)?( signed)?$/;

/** Such as `can0/1A0`. */
export function framesKey({ bus, id, extended }: FrameSource): string {
  return `${bus}/${hexId(id, extended)}`;
}

/** The inverse of `hexId`. */
export function parseHexId(text: string): Omit<FrameSource, 'bus'> {
  return { id: parseInt(text, 16), extended: text.length > 3 };
}

/** Such as `Bits/can0/1A0/7+16 big signed`, where the first number counts as in a DBC. */
export function bitSeriesId({ startBit, length, byteOrder, isSigned, ...source }: BitField): string {
  const words = (byteOrder === 'big' ? ' big' : '') + (isSigned ? ' signed' : '');
  return `Bits/${framesKey(source)}/${startBit}+${length}${words}`;
}

export function parseBitSeries(series: string): BitField | undefined {
  const [, bus, id = '', start, length, big, signed] = BIT_SERIES.exec(series) ?? [];
  if (bus === undefined) return undefined;
  const field = {
    bus,
    ...parseHexId(id),
    isSigned: signed !== undefined,
    startBit: Number(start),
    length: Number(length),
    byteOrder: big ? ('big' as const) : ('little' as const),
  };
  return field.length >= 1 && field.length <= LONGEST_FIELD && bytesNeeded(field) <= MAX_FD_LENGTH ? field : undefined;
}

export function bitSeries(id: string): SeriesInfo | undefined {
  const field = parseBitSeries(id);
  return field && { id, unit: '', summary: '', sent: false, shape: field.length === 1 ? 'bands' : 'steps' };
}

export function emptyMessageOf({ bus, id, extended }: FrameSource): Message {
  return {
    bus,
    id,
    extended,
    name: '',
    fd: false,
    length: 0,
    minimumLength: 0,
    periodMs: null,
    signals: [],
    channels: [],
    senders: [],
    receivers: [],
    position: { file: '', line: 0, column: 0 },
  };
}

/** A message of that one signal, for the one decoder. */
export function messageOfBits({ bus, id, extended, isSigned, ...layout }: BitField): Message {
  const length = bytesNeeded(layout);
  const type = isSigned ? 'signed' : 'unsigned';
  return {
    ...emptyMessageOf({ bus, id, extended }),
    length,
    minimumLength: length,
    signals: [{ ...layout, name: '', type, role: 'value', unit: '', factor: 1, divisor: 1, offset: 0 }],
  };
}
