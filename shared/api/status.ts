import type { BusState } from '../can/error-frame';
import type { Diagnostic } from '../catalog/diagnostic';
import type { FrameOptions } from '../codec/frame-options';
import type { SentValue } from '../codec/sent-values';
import type { StepReport } from '../sequence/steps';
import type { AlarmStatus, FaultsStatus } from './analysis';
import type { BridgeStatus, MqttSettings, SharingStatus } from './bridge';
import type { Losses } from './events';

/** `parts` are those that differ from the version before. */
export interface StatusChanges {
  readonly version: number;
  readonly parts: Partial<Status & { readonly isHidden: boolean }>;
}

/** All that the window shows outside its panels. Times are microseconds on the timeline. */
export interface Status {
  readonly demo: boolean;
  readonly definitions: DefinitionsStatus | null;
  readonly workspace: WorkspaceStatus;
  readonly alarms: readonly AlarmStatus[];
  readonly faults: FaultsStatus;
  readonly links: readonly LinkStatus[];
  /** The address of the last link that was opened, also in an earlier run. It is not opened by itself. */
  readonly lastAddress: string | null;
  /** These two are all that is being sent. */
  readonly broadcasts: readonly BroadcastStatus[];
  readonly activities: readonly ActivityStatus[];
  readonly sequence: SequenceStatus | null;
  /** Null while it is off. */
  readonly bridge: BridgeStatus | null;
  /** Of frames with the pit. Null while it is off. */
  readonly sharing: SharingStatus | null;
  /** The last that was used, without its password. */
  readonly lastBroker: MqttSettings | null;
  /** From the first link's opening until the last is disconnected. */
  readonly recording: RecordingStatus | null;
  readonly timeline: TimelineStatus | null;
  /** The path of a table that is opened once the user has said how to read it. */
  readonly tableQuestion: string | null;
  readonly jobs: readonly JobStatus[];
  /** The paths of each of the last openings of logs, newest first. */
  readonly recent: readonly (readonly string[])[];
  readonly notices: readonly Notice[];
}

export interface WorkspaceStatus {
  /** Changes when another is opened. */
  readonly version: number;
  /** Of the file that it was opened from or saved to. */
  readonly path: string | null;
  readonly hasChanges: boolean;
  /** It has no tabs of the user's, so it takes a starter layout. */
  readonly isUntouched: boolean;
  /** Of the definition files that are not Unicode, if one was chosen. */
  readonly encoding?: string;
  /** The addresses of its links. */
  readonly links: readonly string[];
}

/** An import or export that is under way. */
export interface JobStatus {
  readonly id: number;
  readonly title: string;
  /** From 0 to 1. */
  readonly progress: number;
}

export interface DefinitionsStatus {
  /** Changes with every load. `catalog` has the messages and diagnostics. */
  readonly version: number;
  /** The files and folders that were opened. */
  readonly paths: readonly string[];
  /** Set while what is on disk is not in use. */
  readonly brokenEdit: BrokenEdit | null;
}

export interface BrokenEdit {
  /** The first problem, with its place. */
  readonly reason: string;
  /** The first of those that the edit brought. */
  readonly problems: readonly Diagnostic[];
  /** Whether any message could be read. */
  readonly isUsable: boolean;
}

export interface LinkFacts {
  readonly device: string;
  readonly bitrate: number | null;
  readonly dataBitrate: number | null;
}

/** How well a telemetry link receives. */
export interface Reception {
  /** Of the newest frame: whole seconds, and whole minutes from 60 on. Null before the first frame. */
  readonly ageSeconds: number | null;
  /** Whether lines end in a sequence number and checksum. Without them, losses cannot be told. Null before the first frame. */
  readonly isSealed: boolean | null;
  readonly lost: number;
  readonly malformed: number;
}

export interface LinkStatus extends LinkFacts {
  readonly id: number;
  readonly address: string;
  readonly buses: readonly string[];
  /** The catalog's buses that the user has bound them to. */
  readonly boundTo: readonly string[];
  readonly canSend: boolean;
  readonly armed: boolean;
  /** Why the link was lost, with the cure. Null while it is open. */
  readonly problem: string | null;
  /** Null where the controller does not tell. */
  readonly state: BusState | null;
  /** What to check, while it is open but silent or in trouble. */
  readonly hint: string | null;
  readonly framesPerSecond: number;
  /** Only a telemetry link has it. Its `buses` grow as frames name them. */
  readonly reception?: Reception;
}

/** A sequence, a replay, or the bridge's commands. */
export interface ActivityStatus {
  readonly id: number;
  readonly link: number;
  readonly title: string;
  readonly progress: string;
  readonly sentCount: number;
}

export interface SequenceStatus {
  readonly path: string;
  readonly steps: readonly StepReport[];
  readonly isRunning: boolean;
  /** Of its last run. */
  readonly summary: string | null;
}

export const LONGEST_PERIOD_MS = 86_400_000;

/** A frame that is being repeated. */
export interface BroadcastStatus {
  readonly id: number;
  readonly link: number;
  /** Another of this key would replace it. */
  readonly key: string;
  readonly title: string;
  /** As presets name it. Null for a raw frame. */
  readonly message: string | null;
  /** The last one that went out, as `450#0002D06E`. */
  readonly frame: string;
  /** As they were given, with a place for each signal. Where there is none, the default is sent. */
  readonly values: readonly (string | null)[];
  readonly options: FrameOptions;
  /** Every signal of the frame, as people read it. */
  readonly sentValues: readonly SentValue[];
  readonly periodMs: number;
  /** How many it ends after. */
  readonly count: number | null;
  readonly sentCount: number;
}

export interface RecordingStatus extends Readonly<Losses> {
  readonly path: string;
  readonly temporary: boolean;
  readonly duration: number;
  readonly frames: number;
  readonly bytes: number;
  /** Why frames are not being written. */
  readonly problem: string | null;
  /** Why they soon may not be. */
  readonly warning: string | null;
}

/** The recording that the panels show. */
export interface TimelineStatus extends Readonly<Losses> {
  /** Changes when it is another recording: the cursor starts afresh. */
  readonly source: number;
  /** Changes with the source or its definitions: all that was pulled is out of date. */
  readonly version: number;
  /** Changes when asking again would give more. */
  readonly revision: number;
  /** Changes with the source, its markers or its notes. */
  readonly annotationsVersion: number;
  readonly title: string;
  /** Of the recording. */
  readonly path: string;
  readonly live: boolean;
  /** The Unix time of 0, in microseconds, if it is known. */
  readonly epoch: number | null;
  readonly start: number;
  /** On a live recording, now. */
  readonly end: number;
  readonly frames: number;
  readonly bytes: number;
  readonly eventCount: number;
  /** Null unless it is a file with definitions inside. */
  readonly stored: StoredStatus | null;
}

/** Which of a recording's sets of definitions decode it: one for all frames, or each for those of its time. */
export const STORED_CHOICES = ['newest', 'first', 'as-loaded'] as const;

export type StoredChoice = (typeof STORED_CHOICES)[number];
export type DefinitionSource = StoredChoice | 'disk';

export interface StoredStatus {
  readonly inUse: DefinitionSource;
  /** More than one if they were edited during the run. */
  readonly sets: number;
  /** How those edits changed IDs and layouts. */
  readonly drift: string | null;
  /** How those on disk differ in IDs and layouts. */
  readonly conflicts: string | null;
}

export interface Notice {
  readonly id: number;
  readonly severity: 'error' | 'warning' | 'info';
  readonly text: string;
}
