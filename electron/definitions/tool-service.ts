import type { ExportFormat } from '../../shared/api/tools';
import type { NamedSignal } from '../../shared/workspace/workspace';
import { examineDefinitions, requireMessages, type DefinitionPaths, type Definitions } from './load';
import {
  compareDefinitions,
  exportDefinitions,
  exportNamedSignals,
  formatDefinitions,
  saveSchemas,
  type Destination,
} from './tools';

const load = (from: DefinitionPaths): Definitions => requireMessages(examineDefinitions(from));

/** What the window's tools do in a thread of their own. */
export const TOOL_SERVICE = {
  export: ({ from, format, to }: { from: DefinitionPaths; format: ExportFormat; to: Destination }) =>
    exportDefinitions(load(from), format, to),
  exportNamed: ({ signals, to, loaded }: { signals: NamedSignal[]; to: Destination; loaded?: DefinitionPaths }) =>
    exportNamedSignals(signals, to, loaded && examineDefinitions(loaded)),
  compare: ({ before, after }: Record<'before' | 'after', DefinitionPaths>) =>
    compareDefinitions(load(before), load(after)),
  format: ({ from, check }: { from: DefinitionPaths; check: boolean }) => formatDefinitions(from, { check }),
  saveSchemas,
};
