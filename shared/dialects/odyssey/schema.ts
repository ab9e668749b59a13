import { z } from 'zod';
import { MAX_FD_LENGTH } from '../../can/frame';
import { Entry } from '../tree/entry';
import type { TreeValue } from '../tree/value';

export const FORMATTER = z.object({
  key: z.string(),
  arg: z.number().optional(),
});

export const SWEEP = z.object({
  min: z.number(),
  max: z.number(),
  inc_min: z.number(),
  inc_max: z.number(),
  round: z.boolean().optional(),
});

export const WEIGHTED_CHOICE = z.object({
  options: z.array(z.array(z.number()).length(2, 'be [value, probability]')),
});

export const POINT = z.object({
  size: z
    .int()
    .min(1)
    .max(8 * MAX_FD_LENGTH),
  signed: z.boolean().optional(),
  endianness: z.enum(['big', 'little']).optional(),
  ieee754_f32: z.boolean().optional(),
  parse: z.boolean().optional(),
  formatter: FORMATTER.optional(),
  format: z.string().optional(),
  default: z.number().optional(),
  default_value: z.number().optional(),
  name: z.string().optional(),
  c_type: z.string().optional(),
  sim: z.looseObject({}).optional(),
});

export const ANY_FIELD = z.object({
  name: z.string(),
  unit: z.string().optional(),
  doc: z.string().optional(),
  desc: z.string().optional(),
});

export const ANY_MESSAGE = z.object({
  id: z.string('be hex in quotes, such as "0x80"'),
  desc: z.string().optional(),
  key: z.string().optional(),
  is_ext: z.boolean().optional(),
  bidir_mode: z.string().optional(),
  clients: z.array(z.int().min(1).max(65535)).optional(),
  sim_freq: z.number().min(0).optional(),
});

export const FIELD = ANY_FIELD.extend({ values: z.array(z.number()) });

export const MESSAGE = ANY_MESSAGE.extend({ points: z.array(POINT), fields: z.array(FIELD).optional() });

export const POINT_2024 = POINT.extend({ final_type: z.string().optional() });

export const FIELD_2024 = ANY_FIELD.extend({
  points: z.array(POINT_2024),
  send: z.boolean().optional(),
  topic_append: z.boolean().optional(),
});

export const MESSAGE_2024 = ANY_MESSAGE.extend({ fields: z.array(FIELD_2024) });

export const YAML_FILE = z.object({ msgs: z.array(MESSAGE_2024) });

/** Teams' branches add keys of their own, so an unknown one is only a warning. */
export function entryOf<Schema extends z.ZodObject>(value: TreeValue, schema: Schema): Entry<Schema> {
  return new Entry(value, schema, 'warning');
}
