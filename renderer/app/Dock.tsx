import { DockviewReact, type DockviewApi, type DockviewTheme } from 'dockview-react';
import { useLayoutEffect, useState } from 'react';
import { Empty } from '../components/Empty';
import { PANEL_KINDS, PANELS } from '../panels/registry';
import { manageLayout } from './layout';

const COMPONENTS = Object.fromEntries(PANEL_KINDS.map((kind) => [kind, PANELS[kind].component]));
const THEME: DockviewTheme = { name: 'pitwall', className: 'dockview-theme-light dock' };

function NoPanels() {
  return <Empty>Add a panel, or reset the layout, from the Panels menu.</Empty>;
}

export function Dock({ demo }: { demo: boolean }) {
  const [api, setApi] = useState<DockviewApi>();
  useLayoutEffect(() => api && manageLayout(api, demo), [api, demo]);
  return (
    <DockviewReact
      components={COMPONENTS}
      theme={THEME}
      watermarkComponent={NoPanels}
      disableFloatingGroups
      onReady={(event) => setApi(event.api)}
    />
  );
}
