import { formatComputed } from '../../shared/analysis/math-series';
import { MATH_FOLDER } from '../../shared/analysis/names';
import type { Finding } from '../../shared/api/logs';
import type { Params } from '../../shared/api/requests';
import { numberTest, parseSearch, splitCondition, type FrameSearch } from '../../shared/search/frame-search';
import type { SeriesDecoder } from '../../shared/series/series-decoder';
import { plainIdOf } from '../../shared/series/series-id';
import type { Block } from '../recording/block';
import type { RecordingReader, Slice } from '../recording/reader';
import { Onsets } from './onsets';
import type { Playhead } from './playhead';
import type { Samples, SampleStore } from './sample-store';

/** Panels wait while a search runs, so it pauses this often. */
const TURN_MS = 50;

type Question = Params<'find'> & { at: number };

/** Gives the time of the nearest match in a slice. */
type SliceSearch = (slice: Slice) => number | undefined;

/** Finds the next or previous frame that matches. It reads only the blocks of streams that could. */
export class Finder {
  constructor(
    private readonly reader: RecordingReader,
    private readonly decoder: SeriesDecoder,
    private readonly playhead: Playhead,
    private readonly store: SampleStore,
  ) {}

  find(question: Question): Finding {
    const { at, backwards, resumeAt } = question;
    const { reader, playhead } = this;
    // Forwards the rows from here on are left, and backwards those before.
    const edge = resumeAt ?? playhead.rowsUntil(backwards ? Math.ceil(at) - 1 : at);
    const timeIn = this.mathSearch(question) ?? this.frameSearch(question, edge);
    const slices = backwards
      ? reader.slices.filter(({ firstRow }) => firstRow < edge).reverse()
      : reader.slices.filter(({ firstRow, count }) => firstRow + count > edge);
    const deadline = performance.now() + TURN_MS;
    for (const slice of slices) {
      const time = timeIn(slice);
      if (time !== undefined) return { time };
      if (performance.now() > deadline) return { resumeAt: slice.firstRow + (backwards ? 0 : slice.count) };
    }
    return null;
  }

  private mathSearch({ query, at, backwards, becomesTrue }: Question): SliceSearch | undefined {
    const [name = '', operator = '', operand = ''] = splitCondition(query) ?? [];
    const id = name.startsWith(MATH_FOLDER) ? name : MATH_FOLDER + name;
    const channel = this.store.channelOf(id);
    if (!channel) return undefined;
    const holds = numberTest(operator, operand, (value) => formatComputed(value, channel.decimals));
    const samplesIn = (slice: Slice): Samples => this.store.samplesIn(slice, [id])[0]!;
    const onsets = new Onsets(this.reader.slices, (slice, report) => {
      const { time, value } = samplesIn(slice);
      time.forEach((found, index) => report(id, holds(value[index]!), found));
    });
    const matchingTimes = ({ time, value }: Samples): number[] => time.filter((_, index) => holds(value[index]!));
    return (slice) => {
      const times = becomesTrue ? onsets.in(slice) : matchingTimes(samplesIn(slice));
      return backwards ? times.findLast((time) => time < at) : times.find((time) => time > at);
    };
  }

  private frameSearch({ query, backwards, becomesTrue }: Question, edge: number): SliceSearch {
    const { reader, playhead } = this;
    const search = parseSearch(query, this.decoder, () =>
      playhead.monitorAt(reader.rowCount).seriesList().map(plainIdOf),
    );
    const onsets = becomesTrue && search.testSeries && this.onsetsOf(search);
    const nearest = (rows: number[]) =>
      backwards ? rows.findLast((row) => row < edge) : rows.find((row) => row >= edge);
    return (slice) => {
      const row = onsets ? nearest(onsets.in(slice)) : this.findIn(slice, search, edge, backwards);
      return row === undefined ? undefined : playhead.timeThatShows(row);
    };
  }

  /** Their positions are rows. */
  private onsetsOf(search: FrameSearch): Onsets {
    return new Onsets(this.reader.slices, (slice, report) => {
      const block = this.framesFor(slice, search);
      for (let index = 0; index < block.count; index++) {
        if (search.streams?.(block.bus[index]!, block.id[index]!, block.flags[index]!) === false) continue;
        search.testSeries?.(block, index, (id, holds) => report(id, holds, slice.firstRow + block.place[index]!));
      }
    });
  }

  private framesFor(slice: Slice, { streams }: FrameSearch): Block {
    return streams ? this.reader.read(slice, this.reader.blocksWith(slice, streams)) : this.playhead.frames(slice);
  }

  private findIn(slice: Slice, search: FrameSearch, edge: number, backwards: boolean): number | undefined {
    const { streams } = search;
    const block = this.framesFor(slice, search);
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
