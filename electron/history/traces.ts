import { LRUCache } from 'lru-cache';
import type { Params } from '../../shared/api/requests';
import type { Trace } from '../../shared/api/results';
import type { Message } from '../../shared/catalog/model';
import { couldFillTo } from '../../shared/catalog/template';
import type { SampleVisitor, SeriesDecoder } from '../../shared/series/series-decoder';
import { TraceBuilder } from '../../shared/series/trace-builder';
import type { RecordingReader, Slice } from '../recording/reader';

const CACHE_BYTES = 128 * 2 ** 20;
const ENTRY_OVERHEAD_BYTES = 256;

/** The samples of one series in the first `rows` rows of a slice. */
interface Samples {
  rows: number;
  readonly time: number[];
  readonly value: number[];
}

/** Answers plots. It reads only the blocks of the messages asked for, and keeps what it decoded. */
export class Traces {
  private readonly cache = new LRUCache<string, Samples>({
    maxSize: CACHE_BYTES,
    sizeCalculation: ({ time }) => ENTRY_OVERHEAD_BYTES + 16 * time.length,
  });

  constructor(
    private readonly reader: RecordingReader,
    private readonly decoder: SeriesDecoder,
  ) {}

  query({ series, from, to, columns }: Params<'traces'>): Trace[] {
    const builders = series.map(() => new TraceBuilder(from, to, columns));
    const { slices } = this.reader;
    const reachesRange = slices.findIndex((slice) => slice.runningHighestTime >= from);
    const first = reachesRange < 0 ? slices.length : reachesRange;
    const last = slices.findLastIndex((slice) => slice.lowestTime <= to);
    // One more on each side, for the lines that cross the edges.
    for (const slice of slices.slice(Math.max(0, first - 1), last + 2)) {
      this.samplesIn(slice, series).forEach(({ time, value }, index) => {
        for (let sample = 0; sample < time.length; sample++) builders[index]!.add(time[sample]!, value[sample]!);
      });
    }
    return builders.map((builder) => builder.finish());
  }

  /** The tail keeps its first row when it is sealed, so what was decoded of it stays good. */
  private samplesIn(slice: Slice, series: readonly string[]): Samples[] {
    const keyOf = (id: string): string => `${slice.firstRow} ${id}`;
    const all = new Map(series.map((id) => [id, this.cache.get(keyOf(id)) ?? { rows: 0, time: [], value: [] }]));
    const incomplete = new Map([...all].filter(([, samples]) => samples.rows < slice.count));
    if (incomplete.size > 0) this.decode(slice, incomplete);
    // A new object, since the cache does not measure the same one again.
    for (const [id, samples] of incomplete) this.cache.set(keyOf(id), { ...samples, rows: slice.count });
    return series.map((id) => all.get(id)!);
  }

  private decode(slice: Slice, wanted: ReadonlyMap<string, Samples>): void {
    const { frames } = this.decoder;
    const ids = [...wanted.keys()];
    const feeders = new Set<Message | undefined>(
      frames.messages.filter(({ channels }) => channels.some(({ path }) => ids.some((id) => couldFillTo(path, id)))),
    );
    const entries = this.reader.blocksWith(slice, (bus, id, flags) =>
      frames.messagesOf(bus, id, flags).some((message) => feeders.has(message)),
    );
    const block = this.reader.read(slice, entries);

    const lastFrameOf = new Map<Samples, number>();
    const collect: SampleVisitor = ({ id }, decoder, signal, frame) => {
      const samples = wanted.get(id);
      if (!samples || block.place[frame]! < samples.rows) return;
      // Of two channels of one frame that fill to the same name, the later stands.
      const at = lastFrameOf.get(samples) === frame ? samples.time.length - 1 : samples.time.length;
      lastFrameOf.set(samples, frame);
      samples.time[at] = block.time[frame]!;
      samples.value[at] = decoder.physical[signal]!;
    };
    const firstNew = Math.min(...[...wanted.values()].map((samples) => samples.rows));
    for (let frame = 0; frame < block.count; frame++) {
      if (block.place[frame]! < firstNew) continue;
      const message = frames.messageOf(block.time[frame]!, block.bus[frame]!, block.id[frame]!, block.flags[frame]!);
      if (feeders.has(message)) this.decoder.visit(block, frame, collect);
    }
  }
}
