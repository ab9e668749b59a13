import type { Preset } from '../../../shared/workspace/workspace';
import { editWorkspace, useWorkspace } from '../../state/workspace';

export type Timing = Preset['timing'];

export function usePresets(): Preset[] {
  return useWorkspace(({ presets }) => presets);
}

/** Without a `preset`, it removes the one of that name. */
export function changePreset(name: string, preset?: Omit<Preset, 'name'>): void {
  const others = useWorkspace.getState().presets.filter((other) => other.name !== name);
  const all = [...others, ...(preset ? [{ ...preset, name }] : [])];
  editWorkspace({ presets: all.sort((a, b) => a.name.localeCompare(b.name)) });
}
