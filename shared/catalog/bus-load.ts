import { Flag } from '../can/frame';
import type { Bus, Catalog } from './model';

const STANDARD_OVERHEAD_BITS = 47;
const EXTENDED_OVERHEAD_BITS = 67;
/** Up to the bit rate switch, and from the CRC's delimiter on; what an extended ID adds; between them, besides the bytes. */
const [FD_NOMINAL_BITS, FD_EXTENSION_BITS, FD_DATA_OVERHEAD_BITS] = [30, 19, 26];
const STUFFING_ALLOWANCE = 1.2;

/** A message that is sent on events counts as if it had this period. */
export const EVENT_PERIOD_MS = 1000;

export function frameBits(extended: boolean, length: number): number {
  return ((extended ? EXTENDED_OVERHEAD_BITS : STANDARD_OVERHEAD_BITS) + 8 * length) * STUFFING_ALLOWANCE;
}

/** Those at the bus's own rate, and those at CAN FD's data rate. */
export interface Bits {
  readonly nominal: number;
  readonly fast: number;
}

/** Of a frame as it was seen. A remote frame has no bytes on the wire. */
export function bitsOf(flags: number, length: number): Bits {
  const extended = (flags & Flag.Extended) !== 0;
  if (!(flags & Flag.Fd)) return { nominal: frameBits(extended, flags & Flag.Remote ? 0 : length), fast: 0 };
  const nominal = (FD_NOMINAL_BITS + (extended ? FD_EXTENSION_BITS : 0)) * STUFFING_ALLOWANCE;
  const data = (FD_DATA_OVERHEAD_BITS + (length > 16 ? 4 : 0) + 8 * length) * STUFFING_ALLOWANCE;
  return flags & Flag.BitRateSwitch ? { nominal, fast: data } : { nominal: nominal + data, fast: 0 };
}

/** Without a data rate, fast bits count in full. */
export function bitsAtNominalRate({ nominal, fast }: Bits, bitrate: number | null, dataBitrate: number | null): number {
  return nominal + (bitrate && dataBitrate ? (fast * bitrate) / dataBitrate : fast);
}

export function predictBitsPerSecond({ messages }: Catalog, bus: Bus): number {
  return messages
    .filter((message) => message.bus === bus.name)
    .reduce(
      (sum, { extended, length, periodMs }) =>
        sum + (frameBits(extended, length) * 1000) / (periodMs ?? EVENT_PERIOD_MS),
      0,
    );
}

/** Null where the definitions give no bit rate. */
export function predictLoadPercent(catalog: Catalog, bus: Bus): number | null {
  return bus.bitrate && (100 * predictBitsPerSecond(catalog, bus)) / bus.bitrate;
}

export function judgeLoad(percent: number): 'fine' | 'high' | 'too high' {
  return percent < 50 ? 'fine' : percent <= 70 ? 'high' : 'too high';
}
