import { useCallback, useEffect, useMemo, useState } from 'react';
import { createStore } from 'zustand';
import type { LapComparison } from '../../../shared/api/laps';
import type { Trace } from '../../../shared/api/results';
import { gapOf } from '../../../shared/laps/gaps';
import { interpolate } from '../../../shared/laps/interpolate';
import type { Mileage } from '../../../shared/laps/path';
import { SECOND } from '../../../shared/text/time';
import { request } from '../../state/carrier';
import { bySeries } from '../../state/series';
import type { TimeRange } from '../../state/time-range';
import { READING_INTERVAL_MS, usePull } from '../../state/use-pull';
import type { Picture } from './use-picture';

/** The id of the series in the lane that shows the gap. */
export const GAP_SERIES = 'Time lost';

/** With distances in place of its times. Samples outside the lap are left out. */
function byDistance({ time, value }: Trace, mileage: readonly Mileage[]): Trace {
  const isInLap = (index: number): boolean => time[index]! >= mileage[0]!.time && time[index]! <= mileage.at(-1)!.time;
  return {
    time: time.filter((_, index) => isInLap(index)).map((when) => interpolate(mileage, 'time', when, 'distance')),
    value: value.filter((_, index) => isInLap(index)),
  };
}

interface Question {
  readonly series: string[];
  readonly columns: number;
  readonly recording: string | undefined;
  /** The part of the track that is shown, in metres. */
  readonly stretch: TimeRange;
}

/** Both laps' traces, against the distance along the reference lap. */
export function useComparedPicture(comparison: LapComparison, { series, columns, recording, stretch }: Question) {
  const [picture] = useState<Picture>(() => createStore(() => ({ range: stretch })));
  const { match, referenceMileage } = comparison;
  const { from, to } = stretch;

  const pullOf = useCallback(
    async (mileage: readonly Mileage[], run?: string) => {
      // A car that stands takes time but no distance, so the lap's own ends count.
      const first = from <= 0 ? mileage[0]!.time : interpolate(mileage, 'distance', from, 'time');
      const last = to >= mileage.at(-1)!.distance ? mileage.at(-1)!.time : interpolate(mileage, 'distance', to, 'time');
      const traces = await request('traces', { series, from: first, to: last, columns, recording: run });
      return {
        traces: bySeries(
          series,
          traces.map((trace) => byDistance(trace, mileage)),
        ),
        isRough: traces[0]?.isRough,
      };
    },
    [series, columns, from, to],
  );
  const own = usePull(
    useCallback(() => pullOf(match), [pullOf, match]),
    READING_INTERVAL_MS,
  );
  const reference = usePull(
    useCallback(() => pullOf(referenceMileage, recording), [pullOf, referenceMileage, recording]),
    READING_INTERVAL_MS,
  );

  const gap = useMemo(() => {
    const shown = match.filter(
      (_, index) => (match[index + 1]?.distance ?? Infinity) >= from && (match[index - 1]?.distance ?? 0) <= to,
    );
    return {
      time: Float64Array.from(shown, ({ distance }) => distance),
      value: Float64Array.from(shown, (point) => gapOf(match, point) / SECOND),
    };
  }, [match, from, to]);
  useEffect(() => {
    picture.setState({ range: { from, to }, traces: new Map([...(own?.traces ?? []), [GAP_SERIES, gap]]) });
  }, [picture, own, gap, from, to]);

  return { picture, overlaid: reference?.traces };
}
