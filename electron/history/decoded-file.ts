import type { StoredDefinitions } from '../definitions/stored';
import { RecordingReader, type DefinitionSet } from '../recording/reader';
import { Decoded, type DecodedOptions } from './decoded';

/** Opens a recording for one job. `choose` is given the definitions that are stored in it. */
export function withDecodedFile<Result>(
  path: string,
  choose: (sets: readonly DefinitionSet[]) => Omit<StoredDefinitions, 'drift'>,
  { bindings, analysis }: Pick<DecodedOptions, 'bindings' | 'analysis'>,
  use: (decoded: Decoded) => Result,
): Result {
  const reader = new RecordingReader(path);
  try {
    const { catalog, earlier } = choose(reader.definitionSets());
    return use(new Decoded(reader, { bindings, analysis, catalog, earlier, live: false }));
  } finally {
    reader.close();
  }
}
