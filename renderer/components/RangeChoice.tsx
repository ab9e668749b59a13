import { Choice } from './Choice';

export function RangeChoice({ isWholeRun, set }: { isWholeRun?: boolean; set: (isWholeRun: boolean) => void }) {
  return (
    <Choice
      label="Time range"
      value={isWholeRun ? 'run' : 'plotted'}
      options={{ plotted: 'Plotted range', run: 'Whole run' }}
      set={(range) => set(range === 'run')}
    />
  );
}
