import type { Handlers } from '../../../shared/api/requests';
import { UserError } from '../../../shared/errors';
import type { DefinitionPaths } from '../../definitions/load';
import type { Destination } from '../../definitions/tools';
import type { TOOL_SERVICE } from '../../definitions/tool-service';
import { inThread, Thread } from '../../threads/thread';
import type { DiskDefinitions } from '../disk-definitions';
import { resolveTyped } from '../files';
import type { Workspaces } from '../workspaces';

type Tool = 'exportDefinitions' | 'exportNamedSignals' | 'compareDefinitions' | 'formatDefinitions' | 'saveSchemas';

function destination({ folder, replace }: { folder: string; replace: boolean }): Destination {
  return { folder: resolveTyped(folder), toReplace: replace ? undefined : 'tick "Replace files"' };
}

const startTools = () => new Thread<typeof TOOL_SERVICE>('tools');

/** They go by the files on disk, as the command line does. */
export function toolHandlers(definitions: DiskDefinitions, workspaces: Workspaces): Handlers<Tool> {
  const loaded = (): DefinitionPaths => {
    if (definitions.paths.length === 0) throw new UserError('No definitions are loaded. Load some first.');
    return { paths: definitions.paths, encoding: definitions.current?.encoding };
  };
  return {
    exportDefinitions: ({ format, ...to }) =>
      inThread(startTools(), (worker) => worker.call('export', { from: loaded(), format, to: destination(to) })),
    exportNamedSignals: (to) =>
      inThread(startTools(), (worker) =>
        worker.call('exportNamed', {
          signals: workspaces.current.namedSignals ?? [],
          to: destination(to),
          loaded: definitions.current && loaded(),
        }),
      ),
    compareDefinitions: ({ older }) =>
      inThread(startTools(), (worker) =>
        worker.call('compare', { before: { ...loaded(), paths: [resolveTyped(older)] }, after: loaded() }),
      ),
    formatDefinitions: ({ check }) =>
      inThread(startTools(), (worker) => worker.call('format', { from: loaded(), check })),
    saveSchemas: (to) => inThread(startTools(), (worker) => worker.call('saveSchemas', destination(to))),
  };
}
