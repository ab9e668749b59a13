import { DockviewReact, type DockviewApi, type DockviewTheme } from 'dockview-react';
import { useLayoutEffect, useState } from 'react';
import { Empty } from '../components/Empty';
import { PANEL_KINDS, PANELS, titleOfPanel } from '../panels/registry';
import { useFollowEpisodes } from '../state/analysis';
import { addPanel, useDock } from '../state/dock';
import { unmaximisedDock } from '../state/dock-sizes';
import { useFollowComparison } from '../state/lap-comparison';
import { useFollowLaps } from '../state/laps';
import { useFollowSeries } from '../state/series';
import { saveLayout, useWorkspace } from '../state/workspace';
import { fromDock, toDock, UNKNOWN_PANEL } from './dock-layout';
import { inShell, PanelTab, RestoreButton } from './PanelShell';
import { restoreDock } from './restore-dock';

const COMPONENTS = {
  ...Object.fromEntries(PANEL_KINDS.map((kind) => [kind, inShell(PANELS[kind].component, PANELS[kind].keepsState)])),
  [UNKNOWN_PANEL]: () => <Empty>This Pitwall has no such panel. It stays in the workspace as it is.</Empty>,
};
const THEME: DockviewTheme = { name: 'pitwall', className: 'dockview-theme-light dock' };

function NoPanels() {
  return (
    <Empty>
      Add a panel to this tab.
      <div className="row panel-choices">
        {PANEL_KINDS.map((kind) => (
          <button key={kind} onClick={() => addPanel(kind, PANELS[kind].title)}>
            {PANELS[kind].title}
          </button>
        ))}
      </div>
    </Empty>
  );
}

/** Puts the current tab on screen, and saves what is done to it. Returns how to stop. */
function showLayout(api: DockviewApi): () => void {
  const { tabs, tab, arrangement, isRestoring } = useWorkspace.getState();
  const size = { width: api.width || innerWidth, height: api.height || innerHeight };
  const dock = toDock(tabs[tab]?.layout ?? {}, size, titleOfPanel);
  if (isRestoring) restoreDock(api, dock);
  else api.fromJSON(dock);
  useDock.setState(isRestoring ? { api } : { api, lastPlot: null });
  let saved = JSON.stringify(fromDock(unmaximisedDock(api)));
  const saving = api.onDidLayoutChange(() => {
    const layout = fromDock(unmaximisedDock(api));
    if (JSON.stringify(layout) === saved || useWorkspace.getState().arrangement !== arrangement) return;
    saved = JSON.stringify(layout);
    saveLayout(layout);
  });
  return () => {
    saving.dispose();
    useDock.setState({ api: null });
  };
}

/** Apart from the dock, which must not render with every answer. */
function Followers() {
  useFollowSeries();
  useFollowEpisodes();
  useFollowLaps();
  useFollowComparison();
  return null;
}

export function Dock() {
  const [api, setApi] = useState<DockviewApi>();
  const arrangement = useWorkspace((workspace) => workspace.arrangement);
  useLayoutEffect(() => api && showLayout(api), [api, arrangement]);
  return (
    <div className="docked">
      <Followers />
      <DockviewReact
        components={COMPONENTS}
        defaultTabComponent={PanelTab}
        rightHeaderActionsComponent={RestoreButton}
        theme={THEME}
        watermarkComponent={NoPanels}
        disableFloatingGroups
        onReady={(event) => setApi(event.api)}
      />
    </div>
  );
}
