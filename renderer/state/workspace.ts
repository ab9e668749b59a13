import { create } from 'zustand';
import { bringUpTab } from '../../shared/starter/bring-up';
import {
  EMPTY_WORKSPACE,
  type Layout,
  type Tab,
  type Workspace,
  type WorkspaceEdit,
} from '../../shared/workspace/workspace';
import { request } from './carrier';
import { reportFailure } from './failures';
import { savePreference, usePreferences } from './preferences';
import { isLogAlone, useStatus } from './status';
import { contentOfTab, isSame } from './tab-content';
import { NO_HISTORY, partsOf, recordStep, takeStep, type Direction, type UndoHistory } from './undo-history';
import { currentUserAction } from './user-actions';

const plainTab = () => bringUpTab(isLogAlone(useStatus.getState()));

interface WorkspaceState extends Workspace {
  /** Null until it has come. */
  readonly version: number | null;
  /** The position of the tab that is shown. */
  readonly tab: number;
  /** Changes when that tab's layout must be put on screen anew. */
  readonly arrangement: number;
  readonly isRenaming: boolean;
  /** The arrangement is of the tab that was shown already, so its panels can live on. */
  readonly isRestoring?: boolean;
}

export const useWorkspace = create<WorkspaceState>(() => ({
  ...EMPTY_WORKSPACE,
  version: null,
  tab: 0,
  arrangement: 0,
  isRenaming: false,
}));

export const useUndoHistory = create<UndoHistory>(() => NO_HISTORY);

function arrange(tab: number, isRestoring = false): void {
  useWorkspace.setState(({ arrangement }) => ({ tab, arrangement: arrangement + 1, isRenaming: false, isRestoring }));
}

async function fetchWorkspace(): Promise<void> {
  const { version, workspace } = await request('workspace', {});
  const tabs = workspace.tabs.length > 0 ? workspace.tabs : [plainTab()];
  const last = useStatus.getState().demo ? 0 : tabs.findIndex(({ name }) => name === usePreferences.getState().tab);
  const { version: shownVersion, arrangement } = useWorkspace.getState();
  if (version !== shownVersion) useUndoHistory.setState(NO_HISTORY, true);
  // Replaced whole, so that no optional key of the workspace before stays behind.
  useWorkspace.setState({ ...workspace, tabs, version, tab: 0, arrangement, isRenaming: false }, true);
  arrange(Math.max(0, last));
}

useStatus.subscribe(({ workspace }, before) => {
  if (workspace.version !== before.workspace.version) fetchWorkspace().catch(reportFailure);
});

/** The edit shows at once. If the host refuses it, the edit and its step in the history are taken back. */
function applyEdit(edit: WorkspaceEdit, history: UndoHistory): void {
  const { version } = useWorkspace.getState();
  if (version === null) return;
  const historyBefore = useUndoHistory.getState();
  useUndoHistory.setState(history, true);
  useWorkspace.setState(edit);
  const unset = (Object.keys(edit) as (keyof WorkspaceEdit)[]).filter((key) => edit[key] === undefined);
  request('editWorkspace', { version, edit, unset }).catch((error: unknown) => {
    reportFailure(error);
    if (version === useWorkspace.getState().version) useUndoHistory.setState(historyBefore, true);
    fetchWorkspace().catch(reportFailure);
  });
}

/** Every edit can be undone. Without a `label`, such as "reset Main", the Undo button works out what was done. */
export function editWorkspace(edit: WorkspaceEdit, label?: string): void {
  const workspace = useWorkspace.getState();
  const step = { before: partsOf(workspace, edit), after: edit, label, tab: workspace.tab };
  applyEdit(edit, recordStep(useUndoHistory.getState(), step, currentUserAction()));
}

/** Undoes or redoes one step, and shows the tab that this changes. */
export function stepThroughHistory(direction: Direction): void {
  const before = useWorkspace.getState();
  const taken = takeStep(useUndoHistory.getState(), direction, before, currentUserAction());
  if (!taken) return;
  applyEdit(taken.edit, taken.history);
  const { tabs } = taken.edit;
  if (!tabs) return;
  const isChanged = (tab: Tab) => !before.tabs.some((other) => isSame(contentOfTab(tab), contentOfTab(other)));
  const shown = tabs.findIndex(({ name }) => name === before.tabs[before.tab]?.name);
  const changed = tabs.flatMap((tab, place) => (isChanged(tab) ? place : []));
  const fallback = shown >= 0 && !taken.step.label ? shown : Math.min(taken.step.tab, tabs.length - 1);
  const next = changed.length === 1 ? changed[0]! : fallback;
  showTab(next, next === shown || (shown < 0 && tabs.length === before.tabs.length && next === before.tab));
}

function showTab(tab: number, isRestoring = false): void {
  const name = useWorkspace.getState().tabs[tab]?.name;
  if (name === undefined) return;
  arrange(tab, isRestoring);
  if (!useStatus.getState().demo) savePreference('tab', name);
}

export function switchTab(tab: number): void {
  if (tab !== useWorkspace.getState().tab) showTab(tab);
}

export function saveLayout(layout: Layout, label?: string): void {
  const { tabs, tab } = useWorkspace.getState();
  editWorkspace({ tabs: tabs.with(tab, { ...tabs[tab]!, layout }) }, label);
}

/** After an edit to `tabs` that the dock did not make itself. */
export function refreshTab(): void {
  arrange(useWorkspace.getState().tab, true);
}

export function resetLayout(): void {
  const { tabs, tab } = useWorkspace.getState();
  saveLayout(plainTab().layout, `reset tab ${tabs[tab]!.name}`);
  arrange(tab);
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
}
