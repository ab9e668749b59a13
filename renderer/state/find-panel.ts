import type { IDockviewPanel } from 'dockview-react';
import { flushSync } from 'react-dom';
import { panelsIn, type Tab } from '../../shared/workspace/workspace';
import { showDefinitions, showPanel } from './dock';
import { switchTab, useWorkspace } from './workspace';

/** Unless this tab has such a panel, or no tab has. */
function goToTabWith(kind: string): void {
  const { tabs, tab } = useWorkspace.getState();
  const hasPanel = ({ layout }: Tab): boolean => panelsIn(layout).some((panel) => panel.kind === kind);
  const other = hasPanel(tabs[tab]!) ? -1 : tabs.findIndex(hasPanel);
  // The dock must have that tab's panels before one is looked for.
  if (other >= 0) flushSync(() => switchTab(other));
}

/** Adds the panel only if no tab has one. */
export function showPanelOnAnyTab(kind: string, title: string): IDockviewPanel | undefined {
  goToTabWith(kind);
  return showPanel(kind, title);
}

export function showDefinitionsOnAnyTab(view: Parameters<typeof showDefinitions>[0]): void {
  goToTabWith('definitions');
  showDefinitions(view);
}

export const showFaults = (): void => void showPanelOnAnyTab('faults', 'Faults');
