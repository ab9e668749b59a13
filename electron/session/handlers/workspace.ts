import { isDeepStrictEqual } from 'node:util';
import type { Handlers } from '../../../shared/api/requests';
import { EMPTY_WORKSPACE, NO_ANALYSIS, WORKSPACE_EXTENSION } from '../../../shared/workspace/workspace';
import { checkOutput } from '../../logs/write-log';
import { resolveTyped } from '../files';
import type { Session } from '../session';

type Request = 'workspace' | 'editWorkspace' | 'offerStarter' | 'openWorkspace' | 'saveWorkspace' | 'acknowledge';

export function workspaceHandlers(
  parts: Pick<Session, 'bindings' | 'definitions' | 'notices' | 'runs' | 'viewer' | 'workspaces'>,
  session: Pick<Session, 'followAnalysis' | 'openWorkspace'>,
): Handlers<Request> {
  const { bindings, definitions, notices, runs, viewer, workspaces } = parts;
  return {
    workspace: () => ({ version: workspaces.version, workspace: workspaces.current }),
    async editWorkspace({ version, edit: given, unset = [] }) {
      if (version !== workspaces.version) return;
      const edit = { ...given, ...Object.fromEntries(unset.map((key) => [key, EMPTY_WORKSPACE[key]])) };
      workspaces.edit(edit);
      if (Object.keys(edit).some((key) => key in NO_ANALYSIS)) await session.followAnalysis();
    },
    offerStarter({ version, ...starter }) {
      const before = workspaces.current.indexed;
      if (version !== workspaces.version || !workspaces.offer(starter)) return null;
      const { tabs, indexed } = workspaces.current;
      if (!isDeepStrictEqual(indexed, before)) void notices.ofFailure(session.followAnalysis());
      return { tabs, indexed };
    },
    openWorkspace: ({ path }) => session.openWorkspace(path && resolveTyped(path)),
    saveWorkspace({ as }) {
      const typed = as && resolveTyped(as.path);
      const target = typed && (/\.json$/i.test(typed) ? typed : typed + WORKSPACE_EXTENSION);
      if (target) checkOutput(target, definitions.paths, as.replace ? undefined : 'tick "Replace the file"');
      const links = runs.capture?.links.map(({ address }) => address) ?? [];
      const allBindings = Object.fromEntries([...bindings, ...(viewer.decoding?.bindings ?? [])]);
      const surroundings = { definitions: [...definitions.paths], bindings: allBindings, links };
      notices.add('info', `Saved ${workspaces.save(surroundings, target)}`);
    },
    acknowledge: (which) => runs.capture?.acknowledge(which),
  };
}
