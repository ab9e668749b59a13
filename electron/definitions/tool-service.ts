import type { ExportFormat } from '../../shared/api/tools';
import { loadDefinitions } from './load';
import { compareDefinitions, exportDefinitions, formatDefinitions, saveSchemas, type Destination } from './tools';

/** What the window's tools do in a thread of their own. */
export const TOOL_SERVICE = {
  export: ({ paths, format, to }: { paths: readonly string[]; format: ExportFormat; to: Destination }) =>
    exportDefinitions(loadDefinitions(...paths), format, to),
  compare: ({ before, after }: Record<'before' | 'after', readonly string[]>) =>
    compareDefinitions(loadDefinitions(...before), loadDefinitions(...after)),
  format: ({ paths, check }: { paths: readonly string[]; check: boolean }) => formatDefinitions(paths, { check }),
  saveSchemas,
};
