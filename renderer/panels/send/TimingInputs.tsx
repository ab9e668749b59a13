import type { Timing } from './saved-presets';

export function TimingInputs({ timing, set }: { timing: Timing; set: (timing: Timing) => void }) {
  return (
    <div className="row timing">
      <select
        aria-label="How often"
        value={timing.mode}
        onChange={(event) => set({ ...timing, mode: event.target.value as Timing['mode'] })}
      >
        <option value="periodic">Repeat</option>
        <option value="count">Times:</option>
      </select>
      {timing.mode === 'count' && (
        <input
          aria-label="Count"
          inputMode="numeric"
          value={timing.count}
          onChange={(event) => set({ ...timing, count: event.target.value })}
        />
      )}
      every
      <input
        aria-label="Period"
        inputMode="decimal"
        value={timing.periodMs}
        onChange={(event) => set({ ...timing, periodMs: event.target.value })}
      />
      ms
    </div>
  );
}
