import { Option } from 'commander';
import type { Bindings } from '../../shared/catalog/binding';
import { EMPTY_WORKSPACE, type Workspace } from '../../shared/workspace/workspace';
import { readWorkspace } from '../files/workspace';

export const workspaceOption = (what: string): Option =>
  new Option('--workspace <FILE>', `a workspace, for its ${what}`);

/** `--bus` overrules its bindings. */
export function workspaceOf(options: { workspace?: string; bus?: Bindings }): {
  workspace: Workspace;
  bindings: Bindings;
} {
  const workspace = options.workspace === undefined ? EMPTY_WORKSPACE : readWorkspace(options.workspace);
  return { workspace, bindings: new Map([...Object.entries(workspace.bindings), ...(options.bus ?? [])]) };
}
