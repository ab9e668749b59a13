import type { Bus, Catalog } from './model';

const STANDARD_OVERHEAD_BITS = 47;
const EXTENDED_OVERHEAD_BITS = 67;
const STUFFING_ALLOWANCE = 1.2;

/** A message that is sent on events counts as if it had this period. */
export const EVENT_PERIOD_MS = 1000;

export function frameBits(extended: boolean, length: number): number {
  return ((extended ? EXTENDED_OVERHEAD_BITS : STANDARD_OVERHEAD_BITS) + 8 * length) * STUFFING_ALLOWANCE;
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
