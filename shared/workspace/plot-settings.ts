import { z } from 'zod/mini';
import { lenient } from './lenient';

/** The most that one `traces` request takes. */
export const MOST_PLOTTED = 64;

export const PLOT_SETTINGS = z.object({
  series: z.catch(
    z.pipe(
      z.array(z.string()),
      z.transform((ids) => [...new Set(ids)].slice(0, MOST_PLOTTED)),
    ),
    [],
  ),
  /** By series, the name of the lane that it was moved to. Other series are in the lane that is named after their unit. */
  lanes: z.catch(z.record(z.string(), z.string()), {}),
  /** By the name of the lane. An end that is left out follows the data. */
  ranges: z.catch(z.record(z.string(), z.object({ min: lenient(z.number()), max: lenient(z.number()) })), {}),
  /** Drawn `offset` seconds later. `recording` is a path in the folder of recordings; without it, this run. */
  overlay: lenient(z.object({ recording: lenient(z.string()), offset: z.number() })),
});

export type PlotSettings = z.infer<typeof PLOT_SETTINGS>;
