import type { Activity } from '../../shared/api/logs';
import type { Params } from '../../shared/api/requests';
import type { FrameBatch } from '../../shared/can/batch';
import { Flag } from '../../shared/can/frame';
import type { RecordingReader, Slice } from '../recording/reader';

const BINS = 1024;
/** Panels wait meanwhile, so one answer unpacks no more than this. */
const FRAMES_OF_TURN = 130_000;

const isError = (_bus: number, _id: number, flags: number): boolean => flags === Flag.Error;

/** Counts in equal parts of a slice's span. */
type Bins = Uint32Array;

function binsOf({ lowestTime, highestTime }: Slice, batch: FrameBatch, wantedFlags: number): Bins {
  const bins = new Uint32Array(BINS);
  for (let index = 0; index < batch.count; index++) {
    if ((batch.flags[index]! & wantedFlags) === wantedFlags)
      bins[Math.floor((BINS * (batch.time[index]! - lowestTime)) / (highestTime - lowestTime + 1))]!++;
  }
  return bins;
}

/** Tells how frames and errors lie along a recording. */
export class Density {
  private readonly frames = new WeakMap<Slice, Bins>();
  /** Null for a slice without errors. */
  private readonly errors = new WeakMap<Slice, Bins | null>();

  constructor(private readonly reader: RecordingReader) {}

  query({ from, to, columns }: Params<'activity'>): Activity {
    const width = (to - from + 1) / columns;
    const spanOf = (slice: Slice): number => slice.highestTime - slice.lowestTime + 1;
    const coarse = this.reader.slices
      .filter((slice) => spanOf(slice) > 2 * width && !this.frames.has(slice))
      .sort((a, b) => spanOf(b) - spanOf(a));
    for (let budget = FRAMES_OF_TURN, slice; budget > 0 && (slice = coarse.shift()); budget -= slice.count) {
      this.frames.set(slice, binsOf(slice, this.reader.read(slice), 0));
    }

    const [frames, errors] = [new Float64Array(columns), new Float64Array(columns)];
    /** Shares each bin out to the columns that it overlaps. */
    const spread = (slice: Slice, bins: ArrayLike<number>, totals: Float64Array): void => {
      const size = spanOf(slice) / bins.length / width;
      for (let bin = 0; bin < bins.length; bin++) {
        const start = (slice.lowestTime - from) / width + bin * size;
        for (
          let column = Math.max(0, Math.floor(start));
          bins[bin]! > 0 && column < Math.min(columns, start + size);
          column++
        ) {
          totals[column]! += (bins[bin]! * (Math.min(column + 1, start + size) - Math.max(column, start))) / size;
        }
      }
    };
    for (const slice of this.reader.slices) {
      spread(slice, (spanOf(slice) > 2 * width && this.frames.get(slice)) || [slice.count], frames);
      spread(slice, this.errorsIn(slice) ?? [], errors);
    }
    return { from, to, frames, errors, isRough: coarse.length > 0 };
  }

  private errorsIn(slice: Slice): Bins | null {
    if (!this.errors.has(slice)) {
      const bins = binsOf(slice, this.reader.read(slice, this.reader.blocksWith(slice, isError)), Flag.Error);
      this.errors.set(slice, bins.some(Boolean) ? bins : null);
    }
    return this.errors.get(slice)!;
  }
}
