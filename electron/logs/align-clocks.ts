import { perLoggerReader } from './formats/per-logger';

/** How a log begins. */
export interface Start {
  readonly path: string;
  readonly format: string;
  readonly epoch: number | null;
  readonly firstTime: number;
  /** Known only of PER's files. */
  readonly lastTime?: number;
}

/** A file of PER's logger covers a minute, in which its first frame may come at any time. */
const SAME_RUN_US = 120e6;
/** Its two buses may be written this far out of step. */
const JITTER_US = 1e6;

/** The names of PER's files tell the time to a second only, while the logger's own count runs on from file to file. */
function epochsOf(starts: readonly Start[], warn: (text: string) => void): (number | null)[] {
  let before: Start | undefined;
  return starts.map((start) => {
    if (start.format !== perLoggerReader.name) return start.epoch;
    const runsOn =
      before !== undefined && start.firstTime >= Math.max(before.firstTime, (before.lastTime ?? 0) - JITTER_US);
    if (before && !runsOn && start.epoch === null)
      warn(`the logger started anew before ${start.path}, so its times overlap those of ${before.path}.`);
    const isSameRun =
      runsOn &&
      (start.epoch === null || (before!.epoch !== null && Math.abs(start.epoch - before!.epoch) < SAME_RUN_US));
    before = isSameRun ? { ...start, epoch: before!.epoch } : start;
    return before.epoch;
  });
}

/** The epoch of logs that are merged, and what to add to the times of each. */
export function alignClocks(
  starts: readonly Start[],
  warn: (text: string) => void,
): { epoch: number | null; shifts: number[] } {
  const epochs = epochsOf(starts, warn);
  const known = epochs.filter((epoch) => epoch !== null);
  if (known.length === 0) return { epoch: null, shifts: epochs.map(() => 0) };
  const epoch = Math.min(...known);
  const undated = starts.find((_, place) => epochs[place] === null);
  if (undated) warn(`${undated.path} has no clock time, so its times count from the start of the other logs.`);
  return { epoch, shifts: epochs.map((own) => (own ?? epoch) - epoch) };
}
