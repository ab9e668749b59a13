import { bitSeriesId } from '../../../shared/analysis/bit-series';
import { signalOfNamed, sourceOfNamed } from '../../../shared/analysis/named-signals';
import { formatValue } from '../../../shared/codec/format-value';
import { ratioOf, toPhysical } from '../../../shared/codec/scaling';
import type { NamedSignal } from '../../../shared/workspace/workspace';
import { ReadingText } from '../../components/ReadingText';
import { useReadings, useStatistics } from '../../state/series';
import type { TimeRange } from '../../state/time-range';

export function rawSeriesId(named: NamedSignal): string {
  return bitSeriesId({ ...named, ...sourceOfNamed(named) });
}

/** What the signal would read at the cursor, and its lowest and highest value in the range. */
export function FieldPreview({ named, range }: { named: NamedSignal; range: TimeRange | undefined }) {
  const id = rawSeriesId(named);
  const raw = useReadings([id])?.get(id);
  const statistics = useStatistics([id], range)?.get(id);
  const signal = signalOfNamed(named);
  const scaled = (value: number): number => toPhysical(ratioOf(signal), value);
  const ends = statistics && [statistics.min, statistics.max].map(scaled).sort((a, b) => a - b);
  return (
    <div className="row preview" role="group" aria-label="Preview">
      <ReadingText reading={raw && { ...raw, text: formatValue(signal, scaled(raw.value)) }} unit={named.unit} />
      <small className="muted">
        {raw && <span>raw {raw.text}</span>}
        {ends && <span>{ends.map((end) => formatValue(signal, end)).join(' to ')}</span>}
      </small>
    </div>
  );
}
