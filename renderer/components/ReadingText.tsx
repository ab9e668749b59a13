import type { Reading } from '../../shared/api/results';

export function ReadingText({ reading, unit }: { reading: Reading | null | undefined; unit: string }) {
  return (
    <span className="reading">
      {reading?.stale && <span className="tag warning">stale</span>}{' '}
      <span className={reading && !reading.stale ? 'value' : 'value muted'}>{reading?.text ?? '–'}</span>{' '}
      <span className="unit">{unit}</span>
    </span>
  );
}
