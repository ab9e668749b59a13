import { openChoices, type BoundBus } from '../../shared/catalog/binding';
import { loadCatalog } from '../../shared/dialects/load-catalog';
import type { DefinitionFile } from '../../shared/dialects/source-file';
import { UserError } from '../../shared/errors';
import { definitionsInUse } from '../definitions/stored';
import type { Decoding } from '../history/history';
import { JobSignal } from '../threads/job-signal';
import type { DefinitionSet } from '../recording/reader';
import { cutLog, rangeOf, type Cut } from './cut';
import { wantedMath } from './decoded/decoding';
import { exportValues, framesNeeded, type ValueOptions } from './decoded/export-values';
import type { LogSource, ReadOptions } from './log-format';
import { UnclearTableError } from './no-frames';
import { previewTable } from './open-log';
import { withLogs } from './open-logs';
import { openRecordingSource } from './recording-source';
import { logWriter } from './write-log';

// The window's long jobs, each of which runs in a thread of its own and returns its warnings.

export interface Job {
  readonly to: string;
  readonly signal: SharedArrayBuffer;
}

/** The recording on the timeline, and how it is decoded there. */
export interface Shown extends Decoding {
  readonly path: string;
  readonly live: boolean;
  /** Those on disk. */
  readonly files: readonly DefinitionFile[];
}

export function definitionsOf({ live, files, source }: Shown, sets: readonly DefinitionSet[]) {
  return definitionsInUse(live ? [] : sets, loadCatalog(files), source);
}

async function withRecording(
  path: string,
  cut: Cut,
  signal: SharedArrayBuffer,
  use: (source: LogSource) => Promise<string[]>,
): Promise<string[]> {
  const source = openRecordingSource(path, { range: rangeOf(cut, null), onProgress: new JobSignal(signal).report });
  try {
    return await use(source);
  } finally {
    await source.close();
  }
}

export const LOG_JOBS = {
  /** In place of warnings, it may give the path of a table that the user must be asked about. */
  importLogs: ({ paths, to, signal, tables }: Job & Pick<ReadOptions, 'tables'> & { paths: readonly string[] }) =>
    withLogs(paths, { tables, onProgress: new JobSignal(signal).report }, logWriter(to)).catch((error: unknown) => {
      if (error instanceof UnclearTableError) return { unclearTable: error.path };
      throw error;
    }),

  previewTable: ({ path, ...options }: ReadOptions & { path: string }) => previewTable(path, options),

  exportFrames: ({ shown, cut, to, signal }: Job & { shown: Shown; cut: Cut }) =>
    withRecording(shown.path, cut, signal, (source) => logWriter(to)(cutLog(source, cut))),

  exportValues: ({
    shown,
    options,
    series,
    to,
    signal,
  }: Job & { shown: Shown; options: ValueOptions; series?: readonly string[] }) => {
    const wanted = series && new Set(series);
    const choice = {
      ...shown.analysis,
      chosen: wanted && [...wanted],
      isWanted: wanted && ((id: string) => wanted.has(id)),
    };
    const cut = wantedMath(choice).length > 0 ? { to: options.cut.to } : framesNeeded(options);
    return withRecording(shown.path, cut, signal, async (source) => {
      const { catalog, earlier } = definitionsOf(shown, source.definitions);
      if (catalog.messages.length === 0 && !choice.namedSignals?.length)
        throw new UserError('There are no values without definitions. Load some first.');
      const unbound: string[] = [];
      const onBus = (bus: BoundBus): void => {
        if (openChoices(catalog, bus).length > 0)
          unbound.push(`${bus.name} is not decoded, since it is not yet bound to a bus of the definitions.`);
      };
      const decoding = { ...choice, catalog, earlier, bindings: shown.bindings, onBus };
      return [...(await exportValues(source, decoding, options, to)), ...unbound];
    });
  },
};
