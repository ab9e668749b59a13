import { create } from 'zustand';
import type { InputKind } from '../../shared/api/carrier';
import type { Tool } from '../../shared/api/tools';
import { desktop, request } from './carrier';
import { reportFailure } from './failures';

type OpenDialog = 'connect' | InputKind | { readonly tool: Tool } | null;

/** With `add`, chosen definitions join those that are loaded. */
export const useDialog = create<{ open: OpenDialog; add: boolean }>(() => ({ open: null, add: false }));

export function showDialog(open: OpenDialog): void {
  useDialog.setState({ open });
}

desktop?.onTool((tool) => showDialog({ tool }));

export function openPath(kind: InputKind, path: string): Promise<void> {
  return kind === 'log'
    ? request('openLog', { path })
    : request('loadDefinitions', { path, add: useDialog.getState().add });
}

export function chooseAndOpen(kind: InputKind, { add = false } = {}): void {
  useDialog.setState({ add });
  if (!desktop) return showDialog(kind);
  desktop
    .choosePath(kind)
    .then((path) => (path === null ? undefined : openPath(kind, path)))
    .catch(reportFailure);
}
