import type { Diagnostic } from '../catalog/diagnostic';
import { DIALECTS, toSource } from './load-catalog';
import type { DefinitionFile } from './source-file';
import { formatJson } from './tree/format-json';
import { outlineOf, parseJson } from './tree/json';

/** The tidy text of a JSON definition file, or why it must be left alone. Nothing for a file of another kind. */
export function tidyJson(file: DefinitionFile): { text: string } | { problem: Diagnostic } | undefined {
  const source = toSource(file);
  const isDefinitions = DIALECTS.some((dialect) => dialect.recognises(source));
  if (!/\.json$/i.test(file.path) && !(isDefinitions && /^[[{]/.test(outlineOf(source)))) return undefined;
  parseJson(source);
  // Saving garbled text as UTF-8 would make that final.
  const problem = source.diagnostics.find(
    ({ severity, rule }) => severity === 'error' || (rule === 'encoding' && isDefinitions),
  );
  if (problem) return { problem };
  return isDefinitions ? { text: formatJson(source.text) } : undefined;
}
