import type { Samples } from '../../../shared/laps/fixes';
import type { SampleStore } from '../sample-store';
import { Scan } from '../scan';

/** Gives `take` the samples of some series, each sample once, as the scan goes on. All samples up to `until` have then been given. */
export function scanSeries(
  store: SampleStore,
  series: readonly string[],
  take: (samples: Samples[], until: number) => void,
): Scan {
  let given = series.map(() => 0);
  return new Scan(store.reader, (slice, firstPlace) => {
    if (firstPlace === 0) given = series.map(() => 0);
    const all = store.samplesIn(slice, series);
    const fresh = all.map(({ time, value }, index) => ({
      time: time.slice(given[index]),
      value: value.slice(given[index]),
    }));
    given = all.map(({ time }) => time.length);
    take(fresh, slice.runningHighestTime);
  });
}
