import type { Handlers } from '../../../shared/api/requests';
import { UserError } from '../../../shared/errors';
import type { Destination } from '../../definitions/tools';
import { inWorker } from '../../threads/worker-client';
import type { DiskDefinitions } from '../disk-definitions';
import { resolveTyped } from '../files';

type Tool = 'exportDefinitions' | 'compareDefinitions' | 'formatDefinitions' | 'saveSchemas';

function destination({ folder, replace }: { folder: string; replace: boolean }): Destination {
  return { folder: resolveTyped(folder), toReplace: replace ? undefined : 'tick "Replace files"' };
}

/** They go by the files on disk, as the command line does. */
export function toolHandlers(definitions: DiskDefinitions): Handlers<Tool> {
  const loaded = (): readonly string[] => {
    if (definitions.paths.length === 0) throw new UserError('No definitions are loaded. Load some first.');
    return definitions.paths;
  };
  return {
    exportDefinitions: ({ format, ...to }) =>
      inWorker('tools', (worker) => worker.call('export', { paths: loaded(), format, to: destination(to) })),
    compareDefinitions: ({ older }) =>
      inWorker('tools', (worker) => worker.call('compare', { before: [resolveTyped(older)], after: loaded() })),
    formatDefinitions: ({ check }) => inWorker('tools', (worker) => worker.call('format', { paths: loaded(), check })),
    saveSchemas: (to) => inWorker('tools', (worker) => worker.call('saveSchemas', destination(to))),
  };
}
