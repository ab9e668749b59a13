import type { RecordingReader, Slice } from '../recording/reader';

/** Goes through a recording once, in turns, and follows it as it grows. */
export class Scan {
  private row = 0;

  constructor(
    private readonly reader: RecordingReader,
    private readonly take: (slice: Slice, firstPlace: number) => void,
  ) {}

  /** Takes at least one slice. Returns the part of the recording that is done. */
  goOn(deadline = Infinity): number {
    const { slices, rowCount } = this.reader;
    for (const slice of slices) {
      if (slice.firstRow + slice.count <= this.row) continue;
      this.take(slice, Math.max(0, this.row - slice.firstRow));
      this.row = slice.firstRow + slice.count;
      if (performance.now() > deadline) break;
    }
    return rowCount > 0 ? this.row / rowCount : 1;
  }
}
