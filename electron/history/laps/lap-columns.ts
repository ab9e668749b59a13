import { formatComputed } from '../../../shared/analysis/math-series';
import type { LapSpan, LapTable, LapValue } from '../../../shared/api/laps';
import { LapTally, MEASURE_TITLES } from '../../../shared/laps/measures';
import { Pairing } from '../../../shared/plot/pairs';
import type { LapColumn } from '../../../shared/workspace/workspace';
import type { SampleStore } from '../sample-store';
import { slicesAround } from '../select-frames';

const WATT_SECONDS_OF_KWH = 3.6e6;

export function describeColumn({ measure, series }: LapColumn, unit: string): LapTable['columns'][number] {
  if (measure === 'energy') return { title: MEASURE_TITLES.energy, unit: 'kWh' };
  return {
    title: `${MEASURE_TITLES[measure]} ${series}`,
    unit: measure === 'integral' ? [unit, 's'].filter(Boolean).join('·') : unit,
  };
}

function tallyOf(store: SampleStore, { series, voltage }: LapColumn, { start, end }: LapSpan): LapTally {
  const tally = new LapTally(start, end);
  const pairing = new Pairing();
  for (const slice of slicesAround(store.reader, { from: start, to: end }, 1)) {
    if (voltage !== undefined) {
      pairing.add(store.samplesIn(slice, [series, voltage]), (time, amps, volts) => tally.add(time, amps * volts));
      continue;
    }
    const { time, value } = store.samplesIn(slice, [series])[0]!;
    for (let index = 0; index < time.length; index++) tally.add(time[index]!, value[index]!);
  }
  return tally;
}

/** Null if the series has no value in the lap. */
export function lapValue(store: SampleStore, column: LapColumn, lap: LapSpan): LapValue | null {
  const tally = tallyOf(store, column, lap);
  if (tally.count === 0) return null;
  const spell = store.spellerOf(column.series);
  const spelled = (value: number, text: string): LapValue => ({ value, text, hasGap: tally.hasGap });
  switch (column.measure) {
    case 'min':
    case 'max':
      return spelled(tally[column.measure], spell(tally[column.measure]));
    case 'mean':
      return spelled(tally.sum / tally.count, spell(tally.sum / tally.count, true));
    case 'change':
      return spelled(tally.last - tally.first, spell(tally.last - tally.first, true));
    case 'integral':
      return spelled(tally.integral, formatComputed(tally.integral));
    case 'energy':
      return spelled(tally.integral / WATT_SECONDS_OF_KWH, formatComputed(tally.integral / WATT_SECONDS_OF_KWH, 3));
  }
}
