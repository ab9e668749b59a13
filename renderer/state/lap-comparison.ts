// The reference lap, and how the lap at the cursor compares with it.
import { useCallback, useEffect } from 'react';
import { create } from 'zustand';
import type { LapComparison } from '../../shared/api/laps';
import { messageOf } from '../../shared/errors';
import { request } from './carrier';
import { cursorTime, useCursor } from './cursor';
import { lapAt, showLap, useLaps, useLapSettings } from './laps';
import { useStatus } from './status';
import { READING_INTERVAL_MS, usePull } from './use-pull';

export interface ReferenceLap {
  readonly number: number;
  /** Another run, by its path in the folder of recordings, and its name. */
  readonly run?: { readonly recording: string; readonly name: string };
}

interface Outcome {
  readonly comparison?: LapComparison;
  readonly problem?: string;
}

/** `question` is all that the outcome depends on. */
type Pulled = Outcome & { readonly question: string | undefined; readonly reference: ReferenceLap };

export const useComparison = create<Outcome & { readonly reference?: ReferenceLap }>(() => ({}));

export function nameOfReference({ number, run }: ReferenceLap): string {
  return run ? `lap ${number} of ${run.name}` : `lap ${number}`;
}

export function stopComparing(): void {
  useComparison.setState({}, true);
}

/** Unless the window follows a live run, it also shows a lap that is worth comparing. */
export function compareWith(reference: ReferenceLap): void {
  useComparison.setState({ reference }, true);
  if (useCursor.getState().at === null && useStatus.getState().timeline?.live) return;
  const { table } = useLaps.getState();
  const others =
    table?.laps.filter(({ isComplete, number }) => isComplete && (reference.run ?? number !== reference.number)) ?? [];
  const shown = lapAt(table, cursorTime());
  const lap = others.find(({ number }) => number === shown?.number) ?? others.at(-1);
  if (lap) showLap(lap);
}

useStatus.subscribe(({ timeline }, before) => {
  if (timeline?.source !== before.timeline?.source) stopComparing();
});

/** For one component that is always there. */
export function useFollowComparison(): void {
  const settings = useLapSettings();
  const reference = useComparison((state) => state.reference);
  const table = useLaps((laps) => reference && laps.table);
  const number = useCursor(({ at }) => lapAt(table, at ?? Infinity)?.number);
  const lap = table?.laps.find((found) => found.number === number);
  const spans = [lap, table?.laps.find((found) => found.number === reference?.number)];
  // A complete lap is asked for once. The current lap is asked for whenever the run has grown.
  const question = lap?.kind === 'current' ? undefined : JSON.stringify([settings, reference, spans]);

  const pull = useCallback(
    async (last: Pulled | undefined): Promise<Pulled | undefined> => {
      if (!reference || number === undefined) return undefined;
      if (question !== undefined && last?.question === question) return last;
      const asked = { settings, lap: number, referenceLap: reference.number, recording: reference.run?.recording };
      const outcome = await request('compareLaps', asked).then(
        (comparison) => ({ comparison: comparison ?? undefined }),
        (error: unknown) => ({ problem: messageOf(error) }),
      );
      return { ...outcome, question, reference };
    },
    [settings, reference, number, question],
  );
  const outcome = usePull<Pulled | undefined>(pull, READING_INTERVAL_MS);
  useEffect(() => {
    const { comparison, problem }: Outcome = outcome && outcome.reference === reference ? outcome : {};
    useComparison.setState({ comparison, problem });
  }, [outcome, reference]);
}
