/**
 * These names are stored in recordings.
 * - `lost`: frames that arrived and are not in the recording.
 * - `malformed`: input that was no frame, or a frame too short for its message as it arrived.
 * - `unsent`: frames that were asked for and did not go out.
 * - `remark`: what was assumed while a log was imported, or a link's warning.
 */
export type EventKind =
  | 'link-opened'
  | 'link-closed'
  | 'link-lost'
  | 'bus-state'
  | 'armed'
  | 'disarmed'
  | 'lost'
  | 'malformed'
  | 'unsent'
  | 'sleep'
  | 'clock-step'
  | 'remark'
  | 'alarm'
  | 'alarm-cleared';

/** Something that happened during a recording, besides frames. */
export interface RecordingEvent {
  readonly time: number;
  readonly kind: EventKind;
  readonly bus: number | null;
  /** How many frames or lines it concerns, else 0. */
  readonly count: number;
  readonly text: string;
}

export interface Marker {
  readonly id: number;
  readonly time: number;
  readonly note: string;
}

/** What users add to a recording. Markers are in order of time. */
export interface Annotations {
  readonly markers: readonly Marker[];
  readonly notes: string;
}

export interface Losses {
  lost: number;
  malformed: number;
  unsent: number;
}

export function noLosses(): Losses {
  return { lost: 0, malformed: 0, unsent: 0 };
}

export function addLoss(losses: Losses, { kind, count }: RecordingEvent): Losses {
  if (kind === 'lost' || kind === 'malformed' || kind === 'unsent') losses[kind] += count;
  return losses;
}
