import { useCallback, useEffect, useMemo } from 'react';
import { create } from 'zustand';
import { extendCatalog } from '../../shared/analysis/extend-catalog';
import { Program, type SplitBuses } from '../../shared/analysis/program';
import type { Episodes } from '../../shared/api/analysis';
import type { Message } from '../../shared/catalog/model';
import type { Alarm, MathChannel } from '../../shared/workspace/workspace';
import { request } from './carrier';
import { useShownDefinitions } from './definitions';
import { useKnownSeries } from './series';
import { useStatus } from './status';
import { usePull } from './use-pull';
import { useWorkspace } from './workspace';

const EPISODES_INTERVAL_MS = 250;
const UNCHECKED: Episodes = { alarms: [], faults: [], alarmCounts: new Map(), progress: 0 };

/** When alarms and faults were latched, in the recording on the timeline. */
export const useEpisodes = create<Episodes>(() => UNCHECKED);

type Pulled = Episodes & { readonly isRough: boolean };

const textOf = ({ alarms, faults, alarmCounts, progress }: Episodes): string =>
  JSON.stringify([alarms, faults, [...alarmCounts], progress]);

async function pullEpisodes(last: Pulled | undefined): Promise<Pulled> {
  const episodes = await request('episodes', {});
  return last && textOf(last) === textOf(episodes) ? last : { ...episodes, isRough: episodes.progress < 1 };
}

/** For one component that is always there. */
export function useFollowEpisodes(): void {
  const episodes = usePull(pullEpisodes, EPISODES_INTERVAL_MS);
  useEffect(() => useEpisodes.setState(episodes ?? UNCHECKED), [episodes]);
}

/** Those that math and alarms can name. */
export function useMessages(): readonly Message[] {
  const { catalog } = useShownDefinitions();
  const indexed = useWorkspace((workspace) => workspace.indexed);
  const namedSignals = useWorkspace((workspace) => workspace.namedSignals);
  return useMemo(() => extendCatalog(catalog, { indexed, namedSignals }).messages, [catalog, indexed, namedSignals]);
}

/** Gives empty programs for the definitions and buses of the timeline. */
export function useProgramMaker(): { hasMessages: boolean; newProgram: (math: readonly MathChannel[]) => Program } {
  const messages = useMessages();
  const { list } = useKnownSeries();
  return useMemo(() => {
    const split = list.filter(({ bus }) => bus !== undefined);
    const splitBuses: SplitBuses = ({ matches }) =>
      split
        .filter(matches)
        .map(({ bus }) => bus!)
        .sort();
    return { hasMessages: messages.length > 0, newProgram: (math) => new Program(messages, math, splitBuses) };
  }, [messages, list]);
}

/** Tells why an alarm cannot be watched. */
export function useAlarmProblem(): (alarm: Alarm) => string | undefined {
  const { hasMessages, newProgram } = useProgramMaker();
  const math = useWorkspace((workspace) => workspace.math);
  const isUndecoded = useStatus(({ definitions, timeline }) => !definitions && timeline !== null && !timeline.stored);
  return useCallback(
    (alarm) => {
      if (isUndecoded && !hasMessages) return 'No definitions are loaded.';
      return hasMessages ? newProgram(math).addAlarm(alarm) : undefined;
    },
    [hasMessages, newProgram, math, isUndecoded],
  );
}
