import { renameSeries } from '../../../shared/workspace/rename-series';
import { namedSeriesId } from '../../../shared/analysis/named-signals';
import type { NamedSignal } from '../../../shared/workspace/workspace';
import { editWorkspace, refreshTab, useWorkspace } from '../../state/workspace';

const NONE: NamedSignal[] = [];

export function useNamedSignals(): NamedSignal[] {
  return useWorkspace(({ namedSignals }) => namedSignals ?? NONE);
}

/** In place of the one that was called `savedName`. Panels, alarms and math follow a new name. */
export function saveNamedSignal(signal: NamedSignal, savedName: string | undefined): void {
  const workspace = useWorkspace.getState();
  const all = workspace.namedSignals ?? NONE;
  const place = all.findIndex(({ name }) => name === savedName);
  const namedSignals = place < 0 ? [...all, signal] : all.with(place, signal);
  if (place < 0 || savedName === signal.name) return editWorkspace({ namedSignals });
  editWorkspace({ namedSignals, ...renameSeries(workspace, namedSeriesId(all[place]!), namedSeriesId(signal)) });
  refreshTab();
}

export function removeNamedSignal(name: string): void {
  editWorkspace({ namedSignals: useWorkspace.getState().namedSignals?.filter((other) => other.name !== name) });
}
