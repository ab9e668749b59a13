import type { LapColumn, Line } from '../workspace/workspace';
import type { Mileage } from '../laps/path';

/**
 * Only a `timed` lap can be the best. `out` and `in` laps leave the pits or end there. The car stood still in a `stop` lap,
 * a `short` lap did not go round the whole track, and a `long` lap has probably missed the line. The `current` lap is being driven.
 */
export type LapKind = 'timed' | 'out' | 'in' | 'stop' | 'short' | 'long' | 'current';

/** Times are microseconds on the timeline. */
export interface LapSpan {
  /** The first complete lap is 1. */
  readonly number: number;
  readonly start: number;
  readonly end: number;
  readonly kind: LapKind;
  /** It goes from line to line. */
  readonly isComplete: boolean;
  /** In metres. Null without a GPS or a speed. */
  readonly distance: number | null;
  /** Its start or end lies in a dropout of the GPS or of the lap signal. */
  readonly isEstimated: boolean;
  /** Its distance is too short by what a dropout hides. */
  readonly hasDropout: boolean;
}

export interface LapValue {
  readonly value: number;
  readonly text: string;
  /** The series has a gap in the lap, which the value leaves out. */
  readonly hasGap: boolean;
}

export interface Lap extends LapSpan {
  /** The times of the sectors that it has finished. */
  readonly sectors: readonly number[];
  /** One for each column. Null where the series has no value in the lap. */
  readonly values: readonly (LapValue | null)[];
  /** Of the current lap: how far it is behind the best lap at this spot. */
  readonly liveGap?: number;
}

export interface LapTable {
  readonly laps: readonly Lap[];
  /** The number of the best lap. */
  readonly best: number | null;
  readonly sectorCount: number;
  readonly columns: readonly { readonly title: string; readonly unit: string }[];
  /** Those in use, whether the user has set them or not. */
  readonly start: Line | null;
  readonly finish: Line | null;
  /** Offered if the pack's voltage and current were found. */
  readonly energyColumn: LapColumn | null;
  /** Why there are no laps, or what else the user must know. */
  readonly advice: string | null;
  /** The signals that laps are found in are missing, or have no values. `advice` says which. */
  readonly lacksSignals: boolean;
  /** Only a part of the run has been read. Asking again goes on. */
  readonly isRough: boolean;
}

/** A place that two laps have both passed. */
export interface MatchPoint {
  readonly time: number;
  /** On the timeline of the reference lap's run. */
  readonly referenceTime: number;
  /** Along the reference lap. */
  readonly distance: number;
  /** Only where the lap has a GPS position of its own. */
  readonly latitude?: number;
  readonly longitude?: number;
}

export interface LapComparison {
  readonly lap: LapSpan;
  readonly reference: LapSpan;
  readonly match: readonly MatchPoint[];
  /** The reference lap's own points, with distances from its start. */
  readonly referenceMileage: readonly Mileage[];
}
