import { plural } from '../text/plural';

/** With what each is called in the window. */
export const EXPORT_TITLES = {
  c: 'C for firmware',
  rust: 'Rust for firmware',
  dbc: 'DBC',
  odyssey: 'Odyssey JSON',
  markdown: 'Markdown reference',
};

export type ExportFormat = keyof typeof EXPORT_TITLES;

export const EXPORT_FORMATS = Object.keys(EXPORT_TITLES) as ExportFormat[];

/** With what each is called in the File menu. */
export const TOOL_TITLES = {
  library: 'Recordings',
  values: 'Export values',
  frames: 'Export frames',
  report: 'Run report',
  saveWorkspaceAs: 'Save workspace as',
  export: 'Export definitions',
  namedSignals: 'Export named signals as DBC',
  diff: 'Compare with older definitions',
  format: 'Format definitions',
  schemas: 'Save JSON Schemas',
};

export type Tool = keyof typeof TOOL_TITLES;

export const LOG_TOOLS: readonly Tool[] = ['library', 'values', 'frames', 'report'];
export const DEFINITION_TOOLS: readonly Tool[] = ['export', 'namedSignals', 'diff', 'format', 'schemas'];

export interface WrittenFiles {
  readonly paths: readonly string[];
  /** What could not be carried over as it is, a line for each signal or message. */
  readonly losses: readonly string[];
}

export interface FormatReport {
  /** How many JSON definition files there are. */
  readonly files: number;
  /** Those that were rewritten or, in a check, would be. */
  readonly untidy: readonly string[];
  /** Why a file was left alone. */
  readonly problems: readonly string[];
}

export function summariseFormatting({ files, untidy, problems }: FormatReport, check: boolean): string {
  const leftAlone = problems.length > 0 ? `, ${problems.length} left alone` : '';
  return `${untidy.length} of ${plural(files, 'JSON file')} ${check ? 'would change' : 'changed'}${leftAlone}.`;
}
