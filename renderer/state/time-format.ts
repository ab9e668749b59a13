import { formatOnTimeline } from '../../shared/text/time';
import { savePreference, usePreferences } from './preferences';
import { useStatus } from './status';

/** The timeline's epoch while times read as clock times, else null. */
export function useClockEpoch(): number | null {
  const wantsClock = usePreferences(({ time }) => time === 'clock');
  return useStatus(({ timeline }) => (wantsClock ? (timeline?.epoch ?? null) : null));
}

/** Spells a time on the timeline as the user has chosen. */
export function useTimeFormat(): (time: number, decimals?: number) => string {
  const epoch = useClockEpoch();
  return (time, decimals) => formatOnTimeline(epoch, time, decimals);
}

export function toggleClock(): void {
  savePreference('time', usePreferences.getState().time === 'clock' ? 'elapsed' : 'clock');
}
