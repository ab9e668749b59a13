// The laps of the run on the timeline, and their settings.
import { useCallback, useEffect } from 'react';
import { create } from 'zustand';
import type { LapSpan, LapTable } from '../../shared/api/laps';
import { DEFAULT_LAP_SETTINGS, type LapSettings } from '../../shared/workspace/workspace';
import { request } from './carrier';
import { pauseAt, showRange } from './cursor';
import { reportFailure } from './failures';
import { useStatus } from './status';
import { SUMMARY_INTERVAL_MS, usePull } from './use-pull';
import { editWorkspace, useWorkspace } from './workspace';

/** While only the timeline shows the laps. */
const SLOW_INTERVAL_MS = 3000;

export type LineKind = 'start' | 'finish';

interface Laps {
  readonly table?: LapTable;
  /** How many Laps panels are shown. */
  readonly panels: number;
  /** The line that the next click on a track sets. */
  readonly placing?: LineKind;
}

export const useLaps = create<Laps>(() => ({ panels: 0 }));

export function useLapSettings(): LapSettings {
  return useWorkspace(({ laps }) => laps ?? DEFAULT_LAP_SETTINGS);
}

const currentSettings = (): LapSettings => useWorkspace.getState().laps ?? DEFAULT_LAP_SETTINGS;

export function changeLapSettings(changes: Partial<LapSettings>, label = 'change the lap settings'): void {
  editWorkspace({ laps: { ...currentSettings(), ...changes } }, label);
}

/** `question` is all that the table depends on. */
type Pulled = (LapTable & { readonly question: string }) | null;

/** For one component that is always there. */
export function useFollowLaps(): void {
  const settings = useLapSettings();
  const hasPanel = useLaps(({ panels }) => panels > 0);
  const pull = useCallback(
    async (last: Pulled | undefined): Promise<Pulled> => {
      const { timeline } = useStatus.getState();
      const question = JSON.stringify([settings, timeline?.frames, timeline?.annotationsVersion, timeline?.revision]);
      if (last?.question === question && !last.isRough) return last;
      const table = await request('laps', { settings });
      return table && { ...table, question };
    },
    [settings],
  );
  const table = usePull(pull, hasPanel ? SUMMARY_INTERVAL_MS : SLOW_INTERVAL_MS) ?? undefined;
  useEffect(() => useLaps.setState({ table }), [table]);
}

/** Makes the plots show it, with the cursor at its start. */
export function showLap({ start, end }: LapSpan): void {
  pauseAt(start);
  showRange({ from: start, to: end });
}

/** The lap that holds a time, or else the nearest. The out lap does not start at the line, so it is never the answer. */
export function lapAt(table: LapTable | undefined, time: number): LapSpan | undefined {
  const laps = table?.laps.filter(({ number }) => number > 0) ?? [];
  return laps.findLast(({ start }) => start <= time) ?? laps[0];
}

/** Puts a line across the track, where the car was at a time. */
export function placeLine(kind: LineKind, time: number): void {
  useLaps.setState({ placing: undefined });
  request('lineAt', { settings: currentSettings(), time }).then((line) => {
    // The lines that are in use stay, also if Pitwall chose them. Lines of another track go.
    const { start, finish } = useLaps.getState().table ?? {};
    const lines = { start: start ?? undefined, finish: finish ?? undefined, [kind]: line };
    changeLapSettings({ source: 'gps', ...lines }, `set the ${kind} line`);
  }, reportFailure);
}
