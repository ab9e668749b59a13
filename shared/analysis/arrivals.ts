import { beat, firstBeat, longestSilence, type Cadence } from '../series/cadence';

/** How a message has come so far. */
export interface Arrivals extends Readonly<Cadence> {
  /** Unless it comes again by then. */
  readonly missingAt: number;
}

export function arrive(last: Arrivals | undefined, time: number, declared: number): Arrivals {
  const cadence = last ? { ...last } : firstBeat(time);
  if (last) beat(cadence, time, declared);
  return { ...cadence, missingAt: time + longestSilence(cadence.period, declared) };
}
