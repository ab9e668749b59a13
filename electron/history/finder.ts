import type { Finding } from '../../shared/api/logs';
import type { Params } from '../../shared/api/requests';
import { parseSearch, type FrameSearch } from '../../shared/series/frame-search';
import type { SeriesDecoder } from '../../shared/series/series-decoder';
import type { RecordingReader, Slice } from '../recording/reader';
import type { Playhead } from './playhead';

/** Panels wait while a search runs, so it pauses this often. */
const TURN_MS = 50;

/** Finds the next or previous frame that matches. It reads only the blocks of streams that could. */
export class Finder {
  constructor(
    private readonly reader: RecordingReader,
    private readonly decoder: SeriesDecoder,
    private readonly playhead: Playhead,
  ) {}

  find({ query, at, backwards, resumeAt }: Params<'find'> & { at: number }): Finding {
    const { reader, playhead } = this;
    const search = parseSearch(query, this.decoder, () =>
      playhead
        .monitorAt(reader.rowCount)
        .seriesList()
        .map(({ id }) => id),
    );
    // Forwards the rows from here on are left, and backwards those before.
    const edge = resumeAt ?? playhead.rowsUntil(backwards ? Math.ceil(at) - 1 : at);
    const slices = backwards
      ? reader.slices.filter(({ firstRow }) => firstRow < edge).reverse()
      : reader.slices.filter(({ firstRow, count }) => firstRow + count > edge);
    const deadline = performance.now() + TURN_MS;
    for (const slice of slices) {
      const row = this.findIn(slice, search, edge, backwards);
      if (row !== undefined) return { time: playhead.timeThatShows(row) };
      if (performance.now() > deadline) return { resumeAt: slice.firstRow + (backwards ? 0 : slice.count) };
    }
    return null;
  }

  private findIn(slice: Slice, search: FrameSearch, edge: number, backwards: boolean): number | undefined {
    const { streams } = search;
    const block = streams
      ? this.reader.read(slice, this.reader.blocksWith(slice, streams))
      : this.playhead.frames(slice);
    for (let step = 0; step < block.count; step++) {
      const index = backwards ? block.count - 1 - step : step;
      const row = slice.firstRow + block.place[index]!;
      if (row < edge !== backwards || streams?.(block.bus[index]!, block.id[index]!, block.flags[index]!) === false)
        continue;
      if (search.matches(block, index)) return row;
    }
    return undefined;
  }
}
