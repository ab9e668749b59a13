import { create } from 'zustand';
import type { PathKind } from '../../shared/api/carrier';
import { desktop, request } from './carrier';
import { reportFailure } from './failures';

type OpenDialog = 'connect' | 'diagnostics' | PathKind | null;

export const useDialog = create<{ open: OpenDialog }>(() => ({ open: null }));

export function showDialog(open: OpenDialog): void {
  useDialog.setState({ open });
}

export function openPath(kind: PathKind, path: string): Promise<void> {
  return request(kind === 'log' ? 'openLog' : 'loadDefinitions', { path });
}

export function chooseAndOpen(kind: PathKind): void {
  if (!desktop) return showDialog(kind);
  desktop
    .choosePath(kind)
    .then((path) => (path === null ? undefined : openPath(kind, path)))
    .catch(reportFailure);
}
