import type { IDockviewPanelProps } from 'dockview-react';
import { useMemo } from 'react';
import type { z } from 'zod/mini';

/** A panel's settings are saved with the layout, where people edit them too. So `schema` must take anything. */
export function useSettings<Settings>(schema: z.ZodMiniType<Settings>, { api, params }: IDockviewPanelProps) {
  const settings = useMemo(() => schema.parse(params), [schema, params]);
  const change = (changes: Partial<Settings>): void => api.updateParameters(changes);
  return [settings, change] as const;
}
