import { z } from 'zod';
import type { Change } from '../catalog/changes';
import type { Catalog } from '../catalog/model';
import type { CatalogPage } from '../catalog/pages';
import { EDITABLE, ENCODING, FRAME_OPTIONS, TABLE_CHOICES } from '../workspace/schema';
import type { Line, Workspace } from '../workspace/workspace';
import type { BitActivity, Episodes, FaultRow, Histogram, Pairs, Statistics } from './analysis';
import { PAYLOAD_FORMATS } from './bridge';
import type { LapComparison, LapTable } from './laps';
import type { Annotations, RecordingEvent } from './events';
import {
  FASTEST_REPLAY,
  FRAME_FORMATS,
  LONGEST_STEP_MS,
  SHORTEST_STEP_MS,
  SLOWEST_REPLAY,
  VALUE_FORMAT_NAMES,
  type Activity,
  type Finding,
  type FrameFormat,
  type Library,
} from './logs';
import type {
  BusHealth,
  BusReport,
  FolderListing,
  FramePage,
  LiveUpdate,
  MessageState,
  PortList,
  Reading,
  SeriesInfo,
  Subscription,
  Trace,
} from './results';
import { LONGEST_PERIOD_MS, STORED_CHOICES, type Status, type StatusChanges } from './status';
import type { TablePreview } from './tables';
import { EXPORT_FORMATS, type FormatReport, type WrittenFiles } from './tools';

const nothing = z.object({});
const index = z.int().nonnegative();
const text = z.string().max(4096);
const brokerSettings = {
  broker: text,
  user: text.optional(),
  password: text.optional(),
  ca: text.optional(),
  cert: text.optional(),
  key: text.optional(),
};
const destination = z.object({ folder: text.min(1), replace: z.boolean() });
/** A time on the timeline, in microseconds. Null is its end, which on a live recording is now. */
const at = z.number().nullable();
const span = z.object({ from: z.number(), to: z.number() });
const range = span.optional();
const columns = z.int().min(1).max(8192);
/** Another run than the timeline's, by its path in the folder of recordings. */
const recording = text.optional();
const cut = { buses: z.array(text).max(256).optional(), ids: text.optional() };
/** If another node or sender sends one of the IDs, nothing is sent and the answer is a warning, unless `despiteRivals`. */
const sending = z.object({ link: index, despiteRivals: z.boolean().optional() });
const paths = z.array(text).min(1).max(10_000);
const note = z.string().max(10_000);
/** The format's extension is added to a `path` that lacks it. Without a `range`, all of the timeline. */
const exported = z.object({
  path: text.min(1),
  replace: z.boolean(),
  range,
});

/** What the window may ask. The host checks every request against this; the window imports only its types. */
export const REQUESTS = {
  /** All of it, after a short wait. It counts as a heartbeat. */
  status: nothing,
  /** Answers once the status differs from the version `after`, or within a few seconds. Null asks for all of it. */
  statusChanges: z.object({ after: index.nullable() }),
  /** Answers after half a second. Ask again at once while a link is armed: a window that stops disarms what it armed. */
  heartbeat: nothing,
  /** A hidden window is not told how the run grows. */
  setHidden: z.object({ isHidden: z.boolean() }),
  /** The definitions that were loaded from disk. Commands are made from these, whatever is on the timeline. */
  catalog: nothing,
  /** The same in parts, from the message at the position `first` on. */
  catalogPage: z.object({ first: index }),
  /** Those inside the recording on the timeline, and how the ones on disk differ. Null if it has none. */
  storedDefinitions: nothing,
  ports: nothing,
  /** For choosing a file in a browser. Without a path, the folder of recordings. */
  listFolder: z.object({ path: text.optional() }),
  preferences: nothing,
  /** Text of the window's own, given back by `preferences` at the next start. */
  savePreference: z.object({ name: z.string().max(64), value: z.string().max(1 << 20) }),
  dismissNotice: z.object({ id: index }),

  /** In place of those that are loaded or, with `add`, beside them. They are loaded again whenever they are saved. */
  loadDefinitions: z.object({ path: text, add: z.boolean().optional() }),
  /** `path` is one of the status's. */
  removeDefinitions: z.object({ path: text }),
  /** Of the definition files that are not Unicode. The workspace keeps it. Null is Windows-1252. */
  setEncoding: z.object({ encoding: ENCODING.nullable() }),
  /** Uses the saved edit that was turned down, with its problems. */
  acceptEdit: nothing,
  /** Which definitions decode the recording on the timeline. */
  decodeWith: z.object({ source: z.enum([...STORED_CHOICES, 'disk']) }),
  /** Which of the catalog's buses decode a recorded bus. Null leaves that to the names. */
  bind: z.object({ bus: text, to: z.array(text).max(256).nullable() }),
  /** Definitions and logs, told apart by content. `add` is as for `loadDefinitions`. */
  open: z.object({ paths, add: z.boolean().optional() }),
  /** Recordings, logs and folders of them, merged by time. Capture goes on, but the demo ends. */
  openLogs: z.object({ paths }),
  /** Sets the status's `tableQuestion` for the table on the timeline, so that it can be read in another way. */
  askAboutTable: nothing,
  /** The start of the table of `tableQuestion`. Without `choices`, as the workspace would read it. */
  previewTable: z.object({ choices: TABLE_CHOICES.optional() }),
  /** Keeps the choices in the workspace, and opens the table. Null cancels. */
  answerTable: z.object({ choices: TABLE_CHOICES.nullable() }),
  cancelJob: z.object({ id: index }),
  /** Puts the running recording back on the timeline. */
  showLive: nothing,
  startDemo: nothing,
  /** `address` is a LINK of the command line. It ends the demo, and replaces a lost link of the same address. */
  connect: z.object({ address: text }),
  disconnect: z.object({ link: index }),

  /** The first three work on the loaded definitions' files, as they are on disk now. */
  exportDefinitions: destination.extend({ format: z.enum(EXPORT_FORMATS) }),
  compareDefinitions: z.object({ older: text }),
  formatDefinitions: z.object({ check: z.boolean() }),
  saveSchemas: destination,
  /** The workspace's, as a DBC for each bus. */
  exportNamedSignals: destination,

  /** These two write the recording on the timeline, as a job. Without `series`, `buses` or `ids`, all of them. */
  exportValues: exported.extend({
    format: z.enum(VALUE_FORMAT_NAMES),
    series: z.array(text).max(100_000).optional(),
    every: z.number().min(SHORTEST_STEP_MS).max(LONGEST_STEP_MS).optional(),
    semicolons: z.boolean().optional(),
  }),
  exportFrames: exported.extend({
    format: z.enum(Object.keys(FRAME_FORMATS) as FrameFormat[]),
    ...cut,
  }),

  /** A run report, as one HTML page. */
  exportReport: exported.omit({ range: true }),

  workspace: nothing,
  /** An edit that was made to another `version` than the status's is dropped. The keys in `unset` go back to their defaults. */
  editWorkspace: z.object({
    version: index,
    edit: z.object(EDITABLE).partial(),
    unset: z.array(z.object(EDITABLE).keyof()).optional(),
  }),
  /** An untouched workspace shows these until its tabs are edited. The answer is what it has then, or null if it is not untouched. */
  offerStarter: z.object({ version: index, tabs: EDITABLE.tabs, indexed: EDITABLE.indexed }),
  /** Without a `path`, an empty one. */
  openWorkspace: z.object({ path: text.optional() }),
  /** Without `as`, into the file that it came from. */
  saveWorkspace: z.object({ as: exported.omit({ range: true }).optional() }),
  /** The alarm of that `name`, or only the faults. Without either, all. */
  acknowledge: z.object({ name: text.optional(), onlyFaults: z.boolean().optional() }),

  library: nothing,
  /** `path` is one of the library's. Without it, the recording on the timeline. */
  setNotes: z.object({ path: text.optional(), notes: note }),
  renameRecording: z.object({ path: text, name: z.string().max(200) }),
  /** The app's own, which holds no frames. */
  showLogFile: nothing,
  showInFolder: z.object({ path: text }),
  trashRecording: z.object({ path: text }),

  annotations: nothing,
  addMarker: z.object({ at }),
  /** A `note` of null removes the marker. */
  editMarker: z.object({ id: index, note: note.nullable() }),

  arm: z.object({ link: index }),
  disarm: z.object({ link: index }),
  stopAll: nothing,
  /** The window no longer shows Stop all. What it has armed is disarmed. */
  windowFailed: nothing,
  /** `id` is that of a broadcast or an activity. */
  stopSending: z.object({ id: index }),
  /** Once or, with `periodMs`, again and again, in place of the broadcast of its key. */
  send: sending.extend({
    what: z.union([
      z.object({ frame: text }),
      /** `message` is a position in the catalog of `catalogVersion`; `values` has a place for each signal. */
      z.object({
        catalogVersion: index,
        message: index,
        values: z.array(text.nullable()).max(4096),
        options: FRAME_OPTIONS.optional(),
      }),
    ]),
    periodMs: z.number().min(1).max(LONGEST_PERIOD_MS).optional(),
    count: z.int().min(1).optional(),
  }),
  /** Starts every broadcast command that is not running, with its defaults. */
  broadcastDefaults: sending.extend({ catalogVersion: index }),
  loadSequence: z.object({ path: text }),
  /** The one that is loaded. It answers once that has begun. */
  runSequence: sending,
  /** The recording on the timeline, whose `source` it names. It answers once that has begun. */
  replay: sending.extend({
    ...cut,
    source: index,
    speed: z.number().min(SLOWEST_REPLAY).max(FASTEST_REPLAY),
    loops: z.boolean(),
    range,
  }),

  startBridge: z.object({ ...brokerSettings, payload: z.enum(PAYLOAD_FORMATS).optional() }),
  stopBridge: nothing,
  startSharing: z.object({ ...brokerSettings, topic: text }),
  stopSharing: nothing,
  /** Until Stop all, or until the link is disarmed. */
  allowCommands: z.object({ link: index }),

  /**
   * Every series of the definitions, and those with `{n}` seen by `at`. Null if there are no more than `known`.
   * `withData`: only those that have had a value by `at`.
   */
  seriesList: z.object({
    at,
    known: index,
    withData: z.boolean().optional(),
    page: z.object({ first: index, count: index }).optional(),
  }),
  /** The last value at or before `at` of each series, null if it has none. */
  readings: z.object({ at, series: z.array(text).max(5000), recording }),
  traces: span.extend({
    series: z.array(text).max(64),
    columns,
    recording,
    /** Those of the series that are drawn as lines, with all of their range in no more than so many pixels. */
    lines: z.object({ series: z.array(text).max(64), pixels: z.number().positive() }).optional(),
  }),
  /**
   * Sets what a feed carries: every sample of `series`, and the latest value of `readings`. The window names its feed, and
   * ends it with two empty lists. Null unless a run is on the timeline, and its engine is running.
   */
  subscribe: z.object({ feed: text, series: z.array(text).max(5000), readings: z.array(text).max(50_000) }),
  /** Answers once there is news. Null if the feed has ended, as it does when the decoding changes or nobody asks for 5 s. */
  liveUpdate: z.object({ feed: text }),
  /** Without a `range`, these four are of the whole run. Null for a series with no sample in it. */
  statistics: z.object({ series: z.array(text).max(256), range }),
  histogram: z.object({ series: text, range, bins: z.int().min(1).max(500) }),
  /** Each sample of `x` with the values that the others have then, unless `y` is stale. A GPS with no fix tells the origin. */
  pairs: z.object({ x: text, y: text, color: text.optional(), range, skipsOrigin: z.boolean().optional() }),
  bitActivity: z.object({ at, bus: text, id: index, extended: z.boolean(), range }),
  /** Null while no recording is on the timeline. */
  laps: z.object({ settings: EDITABLE.laps, recording }),
  /** `recording` is the run of the reference lap. Null if the run on the timeline has no such `lap`. */
  compareLaps: z.object({ settings: EDITABLE.laps, lap: index, referenceLap: index, recording }),
  /** A line across the track, where the car was at a time. */
  lineAt: z.object({ settings: EDITABLE.laps, time: z.number() }),
  episodes: nothing,
  /** Their states at `at`, and along the whole run. Null until `episodes` has checked all of it. */
  faults: z.object({ at, columns }),
  /**
   * A page of the frame table. `byId` has a row for each ID as of `at`; `inOrder` has every frame of the recording.
   * `filter` holds hex IDs, ranges such as `100-1FF` and parts of names, between commas or blanks; one must match.
   * With `first` null, the `inOrder` page ends at the cursor's row, and the `byId` page starts at the top.
   */
  frames: z.object({
    at,
    mode: z.enum(['byId', 'inOrder']),
    filter: text,
    first: index.nullable(),
    count: z.int().min(1).max(500),
  }),
  busReports: z.object({ at }),
  busHealth: z.object({ at }),
  /** Null until the message has had a frame. */
  messageState: z.object({ at, message: z.object({ bus: text, name: z.string(), id: index, extended: z.boolean() }) }),
  /** The newest thousand at most. */
  events: nothing,
  activity: span.extend({ columns }),
  /**
   * The nearest frame after or before `at` that matches; an empty `query` matches any. `resumeAt` is from the last answer.
   * With `becomesTrue`, a condition matches only where the sample before did not meet it.
   */
  find: z.object({
    query: text,
    at,
    backwards: z.boolean(),
    becomesTrue: z.boolean().optional(),
    resumeAt: index.optional(),
  }),
};

type Objection = { readonly warning: string } | null;

interface Results {
  status: Status;
  statusChanges: StatusChanges;
  subscribe: Subscription | null;
  liveUpdate: LiveUpdate | null;
  catalogPage: { version: number; page: CatalogPage };
  catalog: { version: number; catalog: Catalog };
  storedDefinitions: { catalog: Catalog; changes: Change[] } | null;
  exportDefinitions: WrittenFiles;
  compareDefinitions: Change[];
  formatDefinitions: FormatReport;
  saveSchemas: WrittenFiles;
  exportNamedSignals: WrittenFiles;
  ports: PortList;
  listFolder: FolderListing;
  preferences: Record<string, string>;
  seriesList: SeriesInfo[] | null;
  readings: (Reading | null)[];
  traces: Trace[];
  statistics: (Statistics | null)[];
  histogram: Histogram | null;
  pairs: Pairs | null;
  bitActivity: BitActivity | null;
  laps: LapTable | null;
  compareLaps: LapComparison | null;
  lineAt: Line;
  episodes: Episodes;
  faults: FaultRow[] | null;
  workspace: { version: number; workspace: Workspace };
  offerStarter: Pick<Workspace, 'tabs' | 'indexed'> | null;
  frames: FramePage;
  busReports: BusReport[];
  busHealth: BusHealth[];
  send: Objection;
  broadcastDefaults: Objection;
  runSequence: Objection;
  replay: Objection;
  messageState: MessageState | null;
  events: RecordingEvent[];
  activity: Activity;
  find: Finding;
  annotations: Annotations;
  library: Library;
  previewTable: TablePreview;
}

export type Method = keyof typeof REQUESTS;
export type Params<Name extends Method> = z.infer<(typeof REQUESTS)[Name]>;
export type Result<Name extends Method> = Name extends keyof Results ? Results[Name] : void;

export type Handlers<Names extends Method = Method> = {
  [Name in Names]: (params: Params<Name>) => Result<Name> | Promise<Result<Name>>;
};
