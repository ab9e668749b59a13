import type { z } from 'zod';
import { DEFAULT_SECTORS, WORKSPACE_VERSION, type PRIORITIES } from './constants';
import type { EDITABLE, WORKSPACE } from './schema';

export * from './constants';

export type Priority = (typeof PRIORITIES)[number];
export type Workspace = z.infer<typeof WORKSPACE>;
export type WorkspaceEdit = Partial<Pick<Workspace, keyof typeof EDITABLE>>;
export type Tab = Workspace['tabs'][number];
export type Layout = Tab['layout'];
export type SavedPanel = NonNullable<Layout['panels']>[number];
export type Alarm = Workspace['alarms'][number];
export type MathChannel = Workspace['math'][number];
export type FaultSignal = Workspace['faults'][number];
export type Indexed = Workspace['indexed'][number];
export type NamedSignal = NonNullable<Workspace['namedSignals']>[number];
export type LapSettings = NonNullable<Workspace['laps']>;
export type LapColumn = LapSettings['columns'][number];
export type Line = NonNullable<LapSettings['start']>;
export type Preset = Workspace['presets'][number];

/** What a workspace adds to decoding. */
export type Analysis = Pick<Workspace, 'math' | 'alarms' | 'faults' | 'indexed' | 'namedSignals'>;

export const EMPTY_WORKSPACE: Workspace = {
  pitwallWorkspace: WORKSPACE_VERSION,
  definitions: [],
  bindings: {},
  links: [],
  tabs: [],
  math: [],
  alarms: [],
  faults: [],
  indexed: [],
  presets: [],
};

export function analysisOf({ math, alarms, faults, indexed, namedSignals }: Analysis): Analysis {
  return { math, alarms, faults, indexed, namedSignals };
}

export const NO_ANALYSIS = analysisOf(EMPTY_WORKSPACE);

export const DEFAULT_LAP_SETTINGS: LapSettings = { source: 'gps', sectors: DEFAULT_SECTORS, columns: [] };

export function panelsIn({ row, column, panels }: Layout): SavedPanel[] {
  return panels ?? (row ?? column ?? []).flatMap(panelsIn);
}

/** By the start of its text, so that a damaged one is known too. */
export function looksLikeWorkspace(text: string): boolean {
  return /^\s*[{/][^]{0,4000}?"pitwallWorkspace"/.test(text);
}
