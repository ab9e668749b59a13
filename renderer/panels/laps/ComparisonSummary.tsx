import { useMemo } from 'react';
import { CORNER_METRES, gapOf, largestLoss } from '../../../shared/laps/gaps';
import { formatGap, lapTimeOf } from '../../../shared/laps/lap-text';
import { SECOND } from '../../../shared/text/time';
import { Moment } from '../../components/Moment';
import { nameOfReference, useComparison } from '../../state/lap-comparison';

/** The gap between the lap at the cursor and the reference lap, and where most of it arose. */
export function ComparisonSummary() {
  const { reference, comparison, problem } = useComparison();
  const worst = useMemo(() => comparison && largestLoss(comparison.match), [comparison]);
  if (problem) return <p className="failure">{problem}</p>;
  if (!reference || !comparison) return null;
  const { lap, match } = comparison;
  const gap = lap.isComplete
    ? formatGap(lapTimeOf(lap) - lapTimeOf(comparison.reference))
    : formatGap(gapOf(match, match.at(-1)!), 2);
  return (
    <p className="facts" role="group" aria-label="Comparison">
      <span>
        Lap {lap.number} against {nameOfReference(reference)}: <strong>{gap} s</strong>
      </span>{' '}
      {worst && (
        <Moment time={worst.point.time} of="the place where most time was lost">
          Most time lost: {(worst.loss / SECOND).toFixed(2)} s in the {CORNER_METRES} m around{' '}
          {worst.point.distance.toFixed(0)} m
        </Moment>
      )}
    </p>
  );
}
