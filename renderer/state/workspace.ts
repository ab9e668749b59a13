import { create } from 'zustand';
import { EMPTY_WORKSPACE, type Layout, type Workspace, type WorkspaceEdit } from '../../shared/workspace/workspace';
import { request } from './carrier';
import { reportFailure } from './failures';
import { savePreference, usePreferences } from './preferences';
import { useStatus } from './status';

const DEFAULT_LAYOUT: Layout = {
  row: [
    { size: 21, panels: [{ kind: 'signals' }] },
    {
      size: 58,
      column: [
        { size: 64, panels: [{ kind: 'plot' }, { kind: 'definitions' }] },
        { size: 36, panels: [{ kind: 'frames' }, { kind: 'bus' }] },
      ],
    },
    { size: 21, panels: [{ kind: 'send' }] },
  ],
};

interface WorkspaceState extends Workspace {
  /** Null until it has come. */
  readonly version: number | null;
  /** The position of the tab that is shown. */
  readonly tab: number;
  /** Changes when that tab's layout must be put on screen anew. */
  readonly arrangement: number;
  readonly isRenaming: boolean;
  /** As they were before a tab was removed or reset, until they are edited again. */
  readonly undo?: Pick<WorkspaceState, 'tabs' | 'tab'> & { readonly label: string };
}

export const useWorkspace = create<WorkspaceState>(() => ({
  ...EMPTY_WORKSPACE,
  version: null,
  tab: 0,
  arrangement: 0,
  isRenaming: false,
}));

function arrange(tab: number): void {
  useWorkspace.setState(({ arrangement }) => ({ tab, arrangement: arrangement + 1, isRenaming: false }));
}

async function fetchWorkspace(): Promise<void> {
  const { version, workspace } = await request('workspace', {});
  const tabs = workspace.tabs.length > 0 ? workspace.tabs : [{ name: 'Main', layout: DEFAULT_LAYOUT }];
  const last = useStatus.getState().demo ? 0 : tabs.findIndex(({ name }) => name === usePreferences.getState().tab);
  useWorkspace.setState({ ...workspace, tabs, version, undo: undefined });
  arrange(Math.max(0, last));
}

useStatus.subscribe(({ workspace }, before) => {
  if (workspace.version !== before.workspace.version) fetchWorkspace().catch(reportFailure);
});

/** It shows at once, and is taken back if the host refuses it. */
export function editWorkspace(edit: WorkspaceEdit): void {
  const { version } = useWorkspace.getState();
  if (version === null) return;
  useWorkspace.setState(edit.tabs ? { ...edit, undo: undefined } : edit);
  request('editWorkspace', { version, edit }).catch((error: unknown) => {
    reportFailure(error);
    fetchWorkspace().catch(reportFailure);
  });
}

function showTab(tab: number): void {
  const name = useWorkspace.getState().tabs[tab]?.name;
  if (name === undefined) return;
  arrange(tab);
  if (!useStatus.getState().demo) savePreference('tab', name);
}

export function switchTab(tab: number): void {
  if (tab !== useWorkspace.getState().tab) showTab(tab);
}

export function saveLayout(layout: Layout): void {
  const { tabs, tab } = useWorkspace.getState();
  editWorkspace({ tabs: tabs.with(tab, { ...tabs[tab]!, layout }) });
}

export function resetLayout(): void {
  const { tabs, tab } = useWorkspace.getState();
  saveLayout(DEFAULT_LAYOUT);
  arrange(tab);
  useWorkspace.setState({ undo: { tabs, tab, label: `Undo the reset of ${tabs[tab]!.name}` } });
}

export function addTab(): void {
  const { tabs } = useWorkspace.getState();
  let number = tabs.length + 1;
  while (tabs.some(({ name }) => name === `Tab ${number}`)) number++;
  editWorkspace({ tabs: [...tabs, { name: `Tab ${number}`, layout: { panels: [] } }] });
  showTab(tabs.length);
  useWorkspace.setState({ isRenaming: true });
}

export function renameTab(typed: string): void {
  const [{ tabs, tab }, name] = [useWorkspace.getState(), typed.trim()];
  useWorkspace.setState({ isRenaming: false });
  if (name === '' || name === tabs[tab]?.name) return;
  if (tabs.some((other) => other.name === name)) return reportFailure(`There is a tab named ${name} already.`);
  editWorkspace({ tabs: tabs.with(tab, { ...tabs[tab]!, name }) });
  if (!useStatus.getState().demo) savePreference('tab', name);
}

export function removeTab(): void {
  const { tabs, tab } = useWorkspace.getState();
  if (tabs.length === 1) return reportFailure('The last tab cannot be removed.');
  editWorkspace({ tabs: tabs.toSpliced(tab, 1) });
  showTab(Math.max(0, tab - 1));
  useWorkspace.setState({ undo: { tabs, tab, label: `Bring back ${tabs[tab]!.name}` } });
}

export function undoTabChange(): void {
  const { undo } = useWorkspace.getState();
  if (!undo) return;
  editWorkspace({ tabs: undo.tabs });
  showTab(undo.tab);
}
