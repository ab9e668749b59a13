// Apart from the schema, so that the window can have them without loading it.

export const WORKSPACE_VERSION = 1;
export const WORKSPACE_EXTENSION = '.workspace.json';
export const MOST_RULES = 200;
export const MOST_LINKS = 16;
/** Of a named signal's scale and offset, up or down from 0. */
export const MAX_SCALE = 1e15;
export const LONGEST_EXPRESSION = 1000;
/** Before an alarm latches or clears. */
export const LONGEST_WAIT_MS = 86_400_000;

/** Least urgent first. */
export const PRIORITIES = ['warning', 'error', 'fatal'] as const;
export const MAX_TABLES = 64;
export const MAX_TABS = 32;
export const MAX_FAULT_SIGNALS = 1000;

export const DEFAULT_SECTORS = 3;
export const MAX_SECTORS = 12;
export const MAX_LAP_COLUMNS = 16;
export const LAP_MEASURES = ['min', 'max', 'mean', 'change', 'integral', 'energy'] as const;
