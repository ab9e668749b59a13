import type { Fault } from '../catalog/model';
import type { Priority } from '../workspace/workspace';

/** Of the samples that are numbers. The mean is of the samples, however they are spaced. */
export interface Statistics {
  readonly count: number;
  readonly min: number;
  readonly max: number;
  readonly mean: number;
  /** When the minimum and the maximum first occurred. */
  readonly minTime: number;
  readonly maxTime: number;
  /** With the digits that the series' scale justifies. */
  readonly texts: Readonly<Record<'min' | 'max' | 'mean', string>>;
}

/** Real pairs of samples. Of those that would be drawn on one spot, only the last is kept. */
export interface Pairs {
  readonly time: Float64Array;
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** NaN where the third series has no value. */
  readonly color: Float64Array;
  /** Before that thinning. */
  readonly count: number;
}

/** Bin n holds the samples from `start + n × width` up to, but without, the next. */
export interface Histogram extends Statistics {
  readonly start: number;
  readonly width: number;
  readonly counts: readonly number[];
}

/** A time in which an alarm or a fault was latched. */
export interface Episode {
  readonly name: string;
  readonly priority: Priority;
  readonly cause: string;
  readonly from: number;
  /** Null while it lasts. */
  readonly to: number | null;
}

export interface Episodes {
  /** The newest thousand of each, oldest first. */
  readonly alarms: readonly Episode[];
  readonly faults: readonly Episode[];
  /** By name, how often each alarm has latched in all. */
  readonly alarmCounts: ReadonlyMap<string, number>;
  /** Below 1, only that part of the recording has been checked, and asking again goes on. */
  readonly progress: number;
}

/** In the order in which they win a column of a strip. */
export const FAULT_STATES = ['clear', 'unknown', 'latched'] as const;

/** A fault that a node defines, or a signal that the workspace takes for one. */
export type WatchedFault = Pick<Fault, 'name' | 'node' | 'priority' | 'text'>;

/** The faults of the running capture. They come by the dozen, so they share one banner. */
export interface FaultsStatus {
  /** How many are latched now, and the names of the most urgent. */
  readonly latched: number;
  readonly names: readonly string[];
  /** How many have latched and are not yet acknowledged, and the most urgent. */
  readonly waiting: number;
  readonly first?: Pick<Episode, 'name' | 'priority' | 'cause'> & {
    readonly time: number;
    readonly state: FaultRow['state'];
  };
}

export const NO_FAULTS: FaultsStatus = { latched: 0, names: [], waiting: 0 };

export interface FaultRow {
  readonly fault: WatchedFault;
  readonly state: (typeof FAULT_STATES)[number];
  /** How often it has latched so far, and when and at which value it last did. */
  readonly count: number;
  readonly latchedAt: number | null;
  readonly trigger: number | string | null;
  /** For each column, a position in `FAULT_STATES`. */
  readonly strip: Uint8Array;
}

export interface BitActivity {
  readonly frames: number;
  /** For each bit, how often it differed from the frame before. */
  readonly changes: Uint32Array;
  /** Of the last frame at or before the cursor. */
  readonly data: Uint8Array | null;
}

/** An alarm of the running capture that is latched, or was and is not yet acknowledged. */
export interface AlarmStatus {
  readonly name: string;
  readonly priority: Priority;
  /** Of its last latching. */
  readonly cause: string;
  readonly time: number;
  /** The series or message of that latching. */
  readonly subject: string;
  /** Of that series: the value that latched the alarm, and the latest one. Null for a message. */
  readonly latchedValue: string | null;
  readonly latestValue: string | null;
  /** For how many series it is latched now. */
  readonly latched: number;
  readonly isAcknowledged: boolean;
}
