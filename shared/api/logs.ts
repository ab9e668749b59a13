/** By the name that `decode --format` takes. */
export const VALUE_EXTENSIONS = { text: '.txt', jsonl: '.jsonl', csv: '.csv', parquet: '.parquet', sqlite: '.sqlite' };

export type ValueFormat = keyof typeof VALUE_EXTENSIONS;

export const VALUE_FORMAT_NAMES = Object.keys(VALUE_EXTENSIONS) as ValueFormat[];

/** By extension, what frames can be written as. */
export const FRAME_FORMATS = {
  '.pitwall': 'Pitwall recording',
  '.log': 'candump',
  '.asc': 'Vector ASC',
  '.blf': 'Vector BLF',
  '.trc': 'PEAK TRC',
  '.csv': "python-can's CSV",
  '.pcapng': 'Wireshark pcapng',
};

export type FrameFormat = keyof typeof FRAME_FORMATS;

/** The bounds of the step of a resampled table. */
export const [SHORTEST_STEP_MS, LONGEST_STEP_MS] = [0.1, 3_600_000];

export const [SLOWEST_REPLAY, FASTEST_REPLAY] = [0.001, 1000];

/** A recording in the folder of recordings. */
export interface LibraryEntry {
  readonly path: string;
  readonly name: string;
  /** Of its first frame, else of its last change, as a Unix time in microseconds. */
  readonly date: number;
  readonly duration: number;
  readonly bytes: number;
  readonly buses: readonly string[];
  readonly notes: string;
  readonly markers: number;
  readonly isImported: boolean;
  /** Why it cannot be read. */
  readonly problem: string | null;
}

export interface Library {
  readonly folder: string;
  /** Newest first. */
  readonly entries: readonly LibraryEntry[];
}

/** How many frames and error frames lie in each of some equal parts of the timeline. */
export interface Activity {
  readonly from: number;
  readonly to: number;
  readonly frames: Float64Array;
  readonly errors: Float64Array;
  /** Some frames are only spread over their seconds. Asking again gives a finer answer. */
  readonly isRough: boolean;
}

/** Where a search ended: at a frame, at the row to go on from, or with nothing left. */
export type Finding = { readonly time: number } | { readonly resumeAt: number } | null;
