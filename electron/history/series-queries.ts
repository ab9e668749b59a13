import { hold, isFresh, type Held } from '../../shared/analysis/values';
import type { Histogram, Pairs, Statistics } from '../../shared/api/analysis';
import type { Params } from '../../shared/api/requests';
import type { Reading, Trace } from '../../shared/api/results';
import { Field, summarise, SUMMARY_SIZE } from '../../shared/series/summary';
import { Pairing, thinPairs, type PairVisitor } from '../../shared/plot/pairs';
import { roundStep } from '../../shared/plot/ticks';
import type { Slice } from '../recording/reader';
import type { Samples, SampleStore } from './sample-store';
import { slicesAround, WHOLE_RUN, type Range } from './select-frames';
import type { SummaryStore } from './summary-store';
import { traces } from './traces';

/** As many as tell a series' period. */
const RECENT_SAMPLES = 64;

interface Tally extends Omit<Statistics, 'mean' | 'texts'> {
  readonly sum: number;
}

const NO_SAMPLES: Tally = { count: 0, sum: 0, min: Infinity, minTime: NaN, max: -Infinity, maxTime: NaN };

function visitValues(
  { time, value }: Samples,
  { from, to }: Range,
  visit: (value: number, time: number) => void,
): void {
  for (let index = 0; index < time.length; index++)
    if (time[index]! >= from && time[index]! <= to && Number.isFinite(value[index])) visit(value[index]!, time[index]!);
}

function summaryOf(samples: Samples, range: Range): Float64Array {
  const summary = new Float64Array(SUMMARY_SIZE);
  visitValues(samples, range, (value, time) => summarise(summary, 0, time, value));
  return summary;
}

function withSummary(tally: Tally, summary: Float64Array): Tally {
  if (summary[Field.Count] === 0) return tally;
  const lowest = summary[Field.Lowest]!;
  const highest = summary[Field.Highest]!;
  return {
    count: tally.count + summary[Field.Count]!,
    sum: tally.sum + summary[Field.Sum]!,
    min: Math.min(tally.min, lowest),
    minTime: lowest < tally.min ? summary[Field.LowestTime]! : tally.minTime,
    max: Math.max(tally.max, highest),
    maxTime: highest > tally.max ? summary[Field.HighestTime]! : tally.maxTime,
  };
}

/** Answers the panels that show series over a time. */
export class SeriesQueries {
  constructor(
    readonly store: SampleStore,
    readonly summaries: SummaryStore,
  ) {}

  traces(params: Params<'traces'>): Trace[] {
    return this.store.reader.atOnce(() => traces(this.store, this.summaries, params));
  }

  /** For math channels and raw bits, which no monitor holds. */
  readings(series: readonly string[], at: number): (Reading | null)[] {
    const recents = new Map(series.map((id) => [id, [] as { time: number; value: number }[]]));
    for (const slice of slicesAround(this.store.reader, { from: -Infinity, to: at }).reverse()) {
      const lacking = [...recents].filter(([, recent]) => recent.length < RECENT_SAMPLES);
      if (lacking.length === 0) break;
      this.store
        .samplesIn(
          slice,
          lacking.map(([id]) => id),
        )
        .forEach(({ time, value }, place) => {
          const [, recent] = lacking[place]!;
          for (let index = time.length - 1; index >= 0 && recent.length < RECENT_SAMPLES; index--)
            if (time[index]! <= at) recent.push({ time: time[index]!, value: value[index]! });
        });
    }
    return series.map((id) => {
      const last = recents
        .get(id)!
        .reduceRight<Held | undefined>((held, { time, value }) => hold(held, time, value, 0), undefined);
      if (!last || Number.isNaN(last.value)) return null;
      const { time, value } = last;
      return { text: this.store.spellerOf(id)(value), value, time, stale: !isFresh(last, at) };
    });
  }

  statistics(series: readonly string[], range = WHOLE_RUN): (Statistics | null)[] {
    let totals = series.map(() => NO_SAMPLES);
    for (const slice of slicesAround(this.store.reader, range))
      totals = this.summariesOf(slice, series, range).map((summary, index) => withSummary(totals[index]!, summary));
    return totals.map(({ sum, ...total }, index) => {
      if (total.count === 0) return null;
      const mean = sum / total.count;
      const spell = this.store.spellerOf(series[index]!);
      return { ...total, mean, texts: { min: spell(total.min), max: spell(total.max), mean: spell(mean, true) } };
    });
  }

  histogram({ series, range = WHOLE_RUN, bins }: Params<'histogram'>): Histogram | null {
    const [statistics] = this.statistics([series], range);
    if (!statistics) return null;
    const visitAll = (visit: (value: number) => void): void => {
      for (const slice of slicesAround(this.store.reader, range))
        visitValues(this.store.samplesIn(slice, [series])[0]!, range, visit);
    };
    let fractions = 0;
    visitAll((value) => (fractions += Number(!Number.isInteger(value))));
    const { min, max } = statistics;
    const width = Math.max(fractions > 0 ? 0 : 1, roundStep(max / bins - min / bins || Math.abs(max) / 100 || 1));
    // 0.3 ÷ 0.1 falls just short of 3, and belongs in that bin all the same.
    const binOf = (value: number): number => Math.floor(value / width + 1e-9);
    const counts = new Array<number>(binOf(max) - binOf(min) + 1).fill(0);
    visitAll((value) => counts[binOf(value) - binOf(min)]!++);
    return { ...statistics, start: binOf(min) * width, width, counts };
  }

  pairs({ x, y, color, range = WHOLE_RUN, skipsOrigin }: Params<'pairs'>): Pairs | null {
    const series = color === undefined ? [x, y] : [x, y, color];
    const pairs = thinPairs((visit) => {
      const pairing = new Pairing(skipsOrigin);
      const visitInRange: PairVisitor = (time, first, second, third) => {
        if (time >= range.from && time <= range.to) visit(time, first, second, third);
      };
      for (const slice of slicesAround(this.store.reader, range, 1))
        pairing.add(this.store.samplesIn(slice, series), visitInRange);
    });
    return pairs.count > 0 ? pairs : null;
  }

  private summariesOf(slice: Slice, series: readonly string[], range: Range): Float64Array[] {
    if (slice.lowestTime < range.from || slice.highestTime > range.to)
      return this.store.samplesIn(slice, series).map((samples) => summaryOf(samples, range));
    const known = series.map((id) => this.summaries.whole(slice, id));
    const decoded = this.store.samplesIn(
      slice,
      series.filter((_, index) => !known[index]),
    );
    return series.map((id, index) => known[index] ?? this.summaries.learn(slice, id, decoded.shift()!));
  }
}
