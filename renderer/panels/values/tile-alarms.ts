import { useMemo } from 'react';
import { MATH_FOLDER } from '../../../shared/analysis/names';
import { MOST_RULES, type Alarm } from '../../../shared/workspace/workspace';
import { shortName } from '../../components/format';
import { useProgramMaker } from '../../state/analysis';
import { reportFailure } from '../../state/failures';
import { useKnownSeries } from '../../state/series';
import { editWorkspace, useWorkspace } from '../../state/workspace';
import { NEW_ALARM } from '../alarms/alarm-text';
import type { Item } from './values-settings';

const MAX_NAME_START = 90;

/** Gives the alarms that watch a series, by its own name or as a member of a family. */
export function useAlarmsOf(): (id: string) => Alarm[] {
  const { newProgram } = useProgramMaker();
  const { infoOf } = useKnownSeries();
  const alarms = useWorkspace((workspace) => workspace.alarms);
  const math = useWorkspace((workspace) => workspace.math);
  return useMemo(() => {
    const program = newProgram(math);
    for (const alarm of alarms) program.addAlarm(alarm);
    function find(id: string): Alarm[] {
      const info = infoOf(id);
      if (!info) return [];
      // A family has no math channels.
      const isMath = id.startsWith(MATH_FOLDER);
      return program.watchedSeries.flatMap(({ alarm, source }) =>
        (isMath ? source.id === id : source.matches(info)) ? alarm : [],
      );
    }
    // Tiles are drawn ten times a second.
    const known = new Map<string, Alarm[]>();
    return (id) => known.get(id) ?? known.set(id, find(id)).get(id)!;
  }, [newProgram, infoOf, alarms, math]);
}

/** The tightest of the tile's own limits and its alarms'. */
export function withLimits(item: Item, alarms: readonly Alarm[]): Item {
  const lows = [item.low, ...alarms.map(({ min }) => min)].filter((limit) => limit !== undefined);
  const highs = [item.high, ...alarms.map(({ max }) => max)].filter((limit) => limit !== undefined);
  return {
    ...item,
    low: lows.length > 0 ? Math.max(...lows) : undefined,
    high: highs.length > 0 ? Math.min(...highs) : undefined,
  };
}

/** Makes an alarm with a tile's own limits. False if there is no room for it. */
export function addAlarmFor({ series, label, low, high }: Item): boolean {
  const { alarms } = useWorkspace.getState();
  if (alarms.length >= MOST_RULES) {
    reportFailure(`A workspace has ${MOST_RULES} alarms at most. Remove one in the Alarms panel.`);
    return false;
  }
  const start = (label?.trim() || shortName(series)).slice(0, MAX_NAME_START).trim();
  let name = start;
  for (let number = 2; alarms.some((alarm) => alarm.name === name); number++) name = `${start} ${number}`;
  editWorkspace({ alarms: [...alarms, { ...NEW_ALARM, name, series, min: low, max: high }] });
  return true;
}
