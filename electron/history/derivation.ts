import type { Evaluator, Listener } from '../../shared/analysis/evaluator';
import type { FrameDecoder } from '../../shared/codec/frame-decoder';
import type { RecordingReader, Slice } from '../recording/reader';
import { framesOfMessages, indexOfPlace } from './select-frames';

const ignore = (): void => undefined;

/** Runs an evaluator over a recording. What it gives depends on all that came before, so it keeps a copy for each slice. */
export class Derivation {
  private readonly starts: Evaluator[];
  /** The evaluator has had the slices before `index`, and `place` rows of that one. */
  private index = 0;
  private place = 0;

  constructor(
    private readonly reader: RecordingReader,
    private readonly decoder: FrameDecoder,
    public evaluator: Evaluator,
  ) {
    this.starts = [evaluator.clone()];
  }

  /** Tells what the rows of a slice give, from `firstPlace` on. */
  play(slice: Slice, firstPlace: number, listener: Listener): void {
    const { slices } = this.reader;
    const wanted = slice.index;
    const nearest = Math.min(wanted, this.starts.length - 1);
    if (this.index !== nearest || (this.index === wanted && this.place > firstPlace)) {
      [this.index, this.place, this.evaluator] = [nearest, 0, this.starts[nearest]!.clone()];
    }
    while (this.index < wanted) {
      this.feed(slices[this.index]!.count, {});
      this.starts[++this.index] = this.evaluator.clone();
      this.place = 0;
    }
    this.feed(firstPlace, {});
    this.feed(slice.count, listener);
  }

  private feed(end: number, listener: Listener): void {
    const { reader, evaluator, place } = this;
    const slice = reader.slices[this.index]!;
    if (end <= place) return;
    const tell = listener.transition ?? ignore;
    if (slice.firstRow + place === 0) evaluator.alarms.advance(slice.lowestTime, tell);
    if (evaluator.program.feeders.size > 0) {
      const block = framesOfMessages(reader, slice, this.decoder, evaluator.program.feeders);
      evaluator.feed(block, listener, indexOfPlace(block, place), indexOfPlace(block, end));
    }
    if (end === slice.count) evaluator.alarms.advance(slice.highestTime, tell);
    this.place = end;
  }
}
