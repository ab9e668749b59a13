import type { Bus, Catalog, Message } from './model';

const STANDARD_OVERHEAD_BITS = 47;
const EXTENDED_OVERHEAD_BITS = 67;
const STUFFING_ALLOWANCE = 1.2;

function bitsPerSecond({ extended, length, periodMs }: Message): number {
  const bits = ((extended ? EXTENDED_OVERHEAD_BITS : STANDARD_OVERHEAD_BITS) + 8 * length) * STUFFING_ALLOWANCE;
  return periodMs ? (bits * 1000) / periodMs : bits;
}

/** Null where the definitions give no bit rate. A message without a period counts once a second. */
export function predictLoadPercent(catalog: Catalog, bus: Bus): number | null {
  if (!bus.bitrate) return null;
  const messages = catalog.messages.filter((message) => message.bus === bus.name);
  return (100 * messages.reduce((sum, message) => sum + bitsPerSecond(message), 0)) / bus.bitrate;
}
