import { z } from 'zod/mini';
import { savePreference, usePreferences } from '../../state/preferences';

const TIMING = z.object({ mode: z.enum(['count', 'periodic']), periodMs: z.string(), count: z.string() });

const PRESET = z.object({
  name: z.string(),
  /** Without it, a raw frame. */
  message: z.optional(z.string()),
  /** By the names of signals, so that they outlast a change of the layout. */
  values: z.record(z.string(), z.string()),
  frame: z.string(),
  timing: TIMING,
});

export type Timing = z.infer<typeof TIMING>;
export type Preset = z.infer<typeof PRESET>;

function parsePresets(text = '[]'): Preset[] {
  try {
    return z.array(PRESET).parse(JSON.parse(text));
  } catch {
    return [];
  }
}

export function usePresets(): Preset[] {
  return parsePresets(usePreferences(({ presets }) => presets));
}

/** Without a `preset`, it removes the one of that name. */
export function changePreset(name: string, preset?: Omit<Preset, 'name'>): void {
  const others = parsePresets(usePreferences.getState().presets).filter((other) => other.name !== name);
  savePreference(
    'presets',
    JSON.stringify([...others, ...(preset ? [{ ...preset, name }] : [])].sort((a, b) => a.name.localeCompare(b.name))),
  );
}
