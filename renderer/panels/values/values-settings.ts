import { z } from 'zod/mini';
import { lenient } from '../../../shared/workspace/lenient';
import { MOST_PLOTTED } from '../../../shared/workspace/plot-settings';

export const STYLES = { number: 'Number', bar: 'Bar', gauge: 'Gauge', lamp: 'Lamp' };

const number = lenient(z.number());

const ITEM = z.object({
  series: z.catch(z.string(), ''),
  style: lenient(z.enum(Object.keys(STYLES) as (keyof typeof STYLES)[])),
  label: lenient(z.string()),
  /** The ends of a bar or gauge. Without them, the run's. */
  min: number,
  max: number,
  /** It stands out below `low`, and from `high` on. */
  low: number,
  high: number,
});

export type Item = z.infer<typeof ITEM>;

export const MOST_ITEMS = MOST_PLOTTED;

export const VALUES_SETTINGS = z.object({ items: z.catch(z.array(ITEM), []) });
