import { memo } from 'react';
import { useShallow } from 'zustand/shallow';
import { useLaps } from '../../state/laps';
import { fractionAt, type TimeRange } from '../../state/time-range';

/** A shorter lap has no room for its number. */
const MIN_LABELLED_PIXELS = 22;

/** A line at the start of each lap, with its number. */
export const LapMarks = memo(function LapMarks({ range, width }: { range: TimeRange; width: number }) {
  const starts = useLaps(
    useShallow(({ table }) => table?.laps.flatMap(({ number, start }) => (number > 0 ? start : [])) ?? []),
  );
  const best = useLaps(({ table }) => table?.best);
  return starts.map((start, index) => {
    const left = Math.min(1, fractionAt(range, start));
    const pixels = width * (fractionAt(range, starts[index + 1] ?? range.to) - left);
    return (
      <span key={index} className="lap-mark" style={{ left: `${100 * left}%` }}>
        {pixels >= MIN_LABELLED_PIXELS && <span>{index + 1 === best ? `${index + 1}★` : index + 1}</span>}
      </span>
    );
  });
});
