import { Flag, MAX_EXTENDED_ID, MAX_STANDARD_ID } from './frame';

const EXTENDED_BIT = 1 << 29;
// No standard ID is this high.
const ERROR_KEY = 0x800;

/**
 * A stream is the frames of one bus that share ID, framing and direction; a bus's error frames are one stream.
 * Within its bus it has this key, which recordings store. Keys stay small integers, the fastest in a `Map`.
 */
export function streamKey(id: number, flags: number): number {
  if (flags & Flag.Error) return ERROR_KEY;
  const key = flags & Flag.Extended ? id | EXTENDED_BIT : id;
  return flags & Flag.Sent ? ~key : key;
}

/** The ID and flags that all frames of a stream share. */
export function streamIdentity(key: number): { id: number; flags: number } {
  if (key === ERROR_KEY) return { id: 0, flags: Flag.Error };
  const received = key < 0 ? ~key : key;
  const flags = (key < 0 ? Flag.Sent : 0) | (received & EXTENDED_BIT ? Flag.Extended : 0);
  return { id: received & MAX_EXTENDED_ID, flags };
}

/** A map from bus and stream key. */
export class StreamMap<Value> {
  size = 0;
  private readonly buses: ({ all: Map<number, Value>; standard: (Value | undefined)[] } | undefined)[] = [];

  get(bus: number, key: number): Value | undefined {
    // It is asked for every frame, and a list is several times as fast as a map.
    return key >= 0 && key <= MAX_STANDARD_ID ? this.buses[bus]?.standard[key] : this.buses[bus]?.all.get(key);
  }

  set(bus: number, key: number, value: Value): void {
    const { all, standard } = (this.buses[bus] ??= {
      all: new Map<number, Value>(),
      standard: new Array<Value>(MAX_STANDARD_ID + 1),
    });
    if (!all.has(key)) this.size++;
    all.set(key, value);
    if (key >= 0 && key <= MAX_STANDARD_ID) standard[key] = value;
  }

  *[Symbol.iterator](): Generator<{ bus: number; key: number; value: Value }> {
    for (const [bus, streams] of this.buses.entries()) {
      for (const [key, value] of streams?.all ?? []) yield { bus, key, value };
    }
  }
}
