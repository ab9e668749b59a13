import { z } from 'zod';
import { Entry } from '../tree/entry';
import type { TreeValue } from '../tree/value';

const name = z.string().regex(/\S/, 'not be empty');
const milliseconds = z.int().min(0);

/** Points an editor to a JSON Schema. */
const FILE = z.object({ $schema: z.string().optional() });

export const BASE_TYPE = z.enum([
  ...(['uint8_t', 'uint16_t', 'uint32_t', 'uint64_t'] as const),
  ...(['int8_t', 'int16_t', 'int32_t', 'int64_t', 'bool'] as const),
]);

export const BUS = z.object({
  name,
  baud_rate: z.int().min(1),
  is_extended_id: z.boolean(),
  is_flexible_data_rate: z.boolean(),
  host_fault_library: z.boolean(),
});

export const BUS_FILE = FILE.extend({ busses: z.array(BUS) });

export const TYPE = z.object({
  name,
  base_type: BASE_TYPE,
  choices: z.array(z.string()).optional(),
});

export const TYPE_FILE = FILE.extend({ types: z.array(TYPE) });

export const SIGNAL = z.object({
  sig_name: name,
  type: name,
  length: z.int().min(1).max(64).optional(),
  sig_desc: z.string().optional(),
  unit: z.string().optional(),
  scale: z
    .number()
    .refine((scale) => scale !== 0, 'not be 0')
    .optional(),
  offset: z.number().optional(),
  min: z.number().optional(),
  max: z.number().optional(),
  choices: z.array(z.string()).optional(),
});

export const TX = z.object({
  msg_name: name,
  msg_desc: z.string(),
  msg_priority: z.int().min(0).max(5),
  signals: z.array(SIGNAL),
  msg_period: milliseconds.optional(),
  byte_order: z.enum(['little_endian', 'big_endian']).optional(),
  msg_id_override: z.string('be hex in quotes, such as "0x80"').optional(),
});

export const RX = z.object({
  msg_name: name,
  callback: z.boolean().optional(),
  irq: z.boolean().optional(),
});

export const TRAFFIC = z.object({ tx: z.array(TX).optional(), rx: z.array(RX).optional() });

export const ATTACHMENT = TRAFFIC.extend({
  peripheral: z.enum(['CAN1', 'CAN2', 'FDCAN1', 'FDCAN2', 'FDCAN3']),
  accept_all_messages: z.boolean().optional(),
});

export const FAULT = z.object({
  fault_name: name,
  min: z.number(),
  max: z.number(),
  priority: z.enum(['warning', 'error', 'fatal']),
  time_to_latch: milliseconds,
  time_to_unlatch: milliseconds,
  lcd_message: z.string().max(100, 'have 100 characters at most'),
});

export const NODE_FILE = FILE.extend({
  node_name: name,
  busses: z.record(z.string(), ATTACHMENT),
  fault_library_enabled: z.boolean(),
  generate_fault_messages: z.boolean().optional(),
  faults: z.array(FAULT).optional(),
});

export const EXTERNAL_NODE_FILE = FILE.extend({ node_name: name, bus_name: name, ...TRAFFIC.shape });

export function entryOf<Schema extends z.ZodObject>(value: TreeValue, schema: Schema): Entry<Schema> {
  return new Entry(value, schema, 'error');
}
