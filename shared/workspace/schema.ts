import { z } from 'zod';
import { withoutPassword } from '../api/link-address';
import { LONGEST_FIELD, parseHexId } from '../analysis/bit-series';
import { COLUMN_ROLES, TIME_UNITS } from '../api/tables';
import { MAX_EXTENDED_ID, MAX_FD_LENGTH, MAX_STANDARD_ID } from '../can/frame';
import { bytesNeeded } from '../codec/bit-runs';
import { ENCODING_ADVICE, encodingNamed } from '../text/encoding';
import {
  LONGEST_EXPRESSION,
  LONGEST_WAIT_MS,
  MAX_FAULT_SIGNALS,
  MAX_SCALE,
  MAX_TABLES,
  MAX_TABS,
  MOST_LINKS,
  MOST_RULES,
  PRIORITIES,
  WORKSPACE_VERSION,
} from './constants';
import { LAP_SETTINGS } from './lap-schema';
import { problemOfSignalName } from './signal-name';

const text = z.string().max(4096);
const name = z.string().trim().min(1).max(100);
const milliseconds = z.number().min(0).max(LONGEST_WAIT_MS).default(0);
const size = z.number().positive().optional();

function named<Item extends z.ZodType<{ name: string }>>(item: Item, most = MOST_RULES) {
  return z
    .array(item)
    .max(most)
    .refine((items) => new Set(items.map((found) => found.name)).size === items.length, 'two have the same name');
}

// Strict, since an alarm with a misspelt limit would never sound.
const ALARM = z
  .strictObject({
    name,
    series: text.optional(),
    message: text.optional(),
    min: z.number().optional(),
    max: z.number().optional(),
    latchMs: milliseconds,
    unlatchMs: milliseconds,
    priority: z.enum(PRIORITIES).default('warning'),
  })
  .refine((alarm) => (alarm.series === undefined) !== (alarm.message === undefined), 'give "series" or "message"')
  .refine(
    ({ message, min, max }) => message === undefined || (min ?? max) === undefined,
    'a limit needs "series", not "message"',
  );

const MATH_CHANNEL = z.strictObject({
  name,
  expression: z.string().max(LONGEST_EXPRESSION),
  unit: z.string().max(40).default(''),
  decimals: z.int().min(0).max(12).optional(),
});

/** A series whose message says, in the signals `by`, which cell the value is of. */
const INDEXED = z.strictObject({ series: text, by: z.array(text).min(1).max(2) });

function isHexId(given: string): boolean {
  const { id, extended } = parseHexId(given);
  return /^(?:[\dA-F]{3}|[\dA-F]{8})$/.test(given) && id <= (extended ? MAX_EXTENDED_ID : MAX_STANDARD_ID);
}

const scaling = z.number().min(-MAX_SCALE).max(MAX_SCALE);

/** Bits of the frames of one ID on a link's or log's bus. `startBit` counts as in a DBC. */
const NAMED_SIGNAL = z
  .strictObject({
    name: name.superRefine((given, context) => {
      const problem = problemOfSignalName(given);
      if (problem) context.addIssue(problem.replace(/^A (.*)\.$/, 'a $1'));
    }),
    bus: text,
    id: z.string().toUpperCase().refine(isHexId, 'give 3 hex digits up to 7FF, or 8 for an extended ID'),
    /** In bytes, for the message of an exported DBC. */
    frameLength: z.int().min(1).max(MAX_FD_LENGTH).default(8),
    startBit: z.int().nonnegative(),
    length: z.int().min(1).max(LONGEST_FIELD),
    byteOrder: z.enum(['little', 'big']).default('little'),
    isSigned: z.boolean().default(false),
    scale: scaling.refine((scale) => scale !== 0, 'it cannot be 0').default(1),
    offset: scaling.default(0),
    unit: z.string().max(40).default(''),
  })
  .refine((signal) => bytesNeeded(signal) <= signal.frameLength, 'its bits lie past "frameLength"');

/** A flag or a state that counts as a fault. `series` is its path as the definitions write it. */
const FAULT_SIGNAL = z.strictObject({ series: text, priority: z.enum(PRIORITIES).default('error') });

export const FRAME_OPTIONS = z
  .strictObject({ counter: text, checksum: text, dataId: text, source: text, destination: text })
  .partial();

const PRESET = z.strictObject({
  name,
  /** Without it, a raw frame. */
  message: text.optional(),
  /** By the names of signals, so that they outlast a change of the layout. */
  values: z.record(z.string(), text),
  options: FRAME_OPTIONS.optional(),
  frame: text,
  timing: z.strictObject({ mode: z.enum(['count', 'periodic']), periodMs: text, count: text }),
});

export const TABLE_CHOICES = z
  .strictObject({
    columns: z.partialRecord(z.enum(COLUMN_ROLES), text),
    timeUnit: z.enum(TIME_UNITS),
    base: z.literal([10, 16]),
  })
  .partial();

/** All else in it is the panel's own settings. */
const PANEL = z.looseObject({ kind: name });

/** One of `row`, `column` and `panels`, which lie behind each other. `size` is its share of its parent. */
const LAYOUT = z.strictObject({
  size,
  get row() {
    return z.array(LAYOUT).max(16).optional();
  },
  get column() {
    return z.array(LAYOUT).max(16).optional();
  },
  panels: z.array(PANEL).max(32).optional(),
  front: z.int().nonnegative().optional(),
});

function isOfOneKind({ row, column, panels }: z.infer<typeof LAYOUT>): boolean {
  return [row, column, panels].filter(Boolean).length <= 1 && (row ?? column ?? []).every(isOfOneKind);
}

const TAB = z.strictObject({
  name,
  layout: LAYOUT.refine(isOfOneKind, 'give only one of "row", "column" and "panels" in each part'),
});

/** The parts that the window edits. */
export const EDITABLE = {
  tabs: named(TAB, MAX_TABS),
  math: named(MATH_CHANNEL),
  alarms: named(ALARM),
  faults: z.array(FAULT_SIGNAL).max(MAX_FAULT_SIGNALS),
  indexed: z.array(INDEXED).max(MOST_RULES),
  presets: named(PRESET),
  laps: LAP_SETTINGS,
  namedSignals: named(NAMED_SIGNAL),
};

export const ENCODING = z
  .string()
  .refine((given) => encodingNamed(given) !== undefined, `this encoding is not known; ${ENCODING_ADVICE}`)
  .overwrite((given) => encodingNamed(given) ?? given);

export const WORKSPACE = z.strictObject({
  pitwallWorkspace: z.literal(WORKSPACE_VERSION),
  definitions: z.array(text).max(256).default([]),
  /** Of the definition files that are not Unicode. */
  encoding: ENCODING.optional(),
  bindings: z.record(z.string(), z.array(text).readonly().nullable()).default({}),
  /** They are offered, and never opened by themselves. */
  links: z.array(text.overwrite(withoutPassword)).max(MOST_LINKS).default([]),
  /** How to read the team's own tables of frames. */
  tables: z
    .array(TABLE_CHOICES.extend({ shape: text }))
    .max(MAX_TABLES)
    .optional(),
  tabs: EDITABLE.tabs.default([]),
  math: EDITABLE.math.default([]),
  alarms: EDITABLE.alarms.default([]),
  faults: EDITABLE.faults.default([]),
  indexed: EDITABLE.indexed.default([]),
  presets: EDITABLE.presets.default([]),
  namedSignals: EDITABLE.namedSignals.optional(),
  laps: EDITABLE.laps.optional(),
});
