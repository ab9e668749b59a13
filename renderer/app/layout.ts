import type { DockviewApi, SerializedDockview } from 'dockview-react';
import { PANELS, type PanelKind } from '../panels/registry';
import { useDock } from '../state/dock';
import { savePreference, usePreferences } from '../state/preferences';
import { useStatus } from '../state/status';

const DEMO_SERIES = ['Pedals/Accelerator', 'Pedals/Brake', 'Inverter/Motor/Speed', 'BMS/Pack/Current'];

function arrangeDefault(api: DockviewApi): void {
  const panel = (kind: PanelKind) => ({ id: `${kind}-1`, component: kind, title: PANELS[kind].title });
  api.clear();
  const plot = api.addPanel({ ...panel('plot'), params: { series: useStatus.getState().demo ? DEMO_SERIES : [] } });
  const signals = api.addPanel({ ...panel('signals'), position: { referencePanel: plot, direction: 'left' } });
  const send = api.addPanel({ ...panel('send'), position: { referencePanel: plot, direction: 'right' } });
  const frames = api.addPanel({ ...panel('frames'), position: { referencePanel: plot, direction: 'below' } });
  api.addPanel({ ...panel('definitions'), inactive: true, position: { referencePanel: plot, direction: 'within' } });
  api.addPanel({ ...panel('bus'), inactive: true, position: { referencePanel: frames, direction: 'within' } });
  signals.api.setSize({ width: 290 });
  send.api.setSize({ width: 290 });
  frames.api.setSize({ height: Math.round(api.height * 0.36) });
  plot.api.setActive();
}

export function resetLayout(): void {
  const { api } = useDock.getState();
  if (api) arrangeDefault(api);
}

function restore(api: DockviewApi): boolean {
  try {
    api.fromJSON(JSON.parse(usePreferences.getState().layout ?? '') as SerializedDockview);
    return api.panels.length > 0;
  } catch {
    return false;
  }
}

/** Opens the layout as it was left and saves its changes, except in the demo. Returns how to stop. */
export function manageLayout(api: DockviewApi, demo: boolean): () => void {
  useDock.setState({ api, lastPlot: null });
  if (demo || !restore(api)) arrangeDefault(api);
  const saving = api.onDidLayoutChange(() => {
    if (!demo) savePreference('layout', JSON.stringify(api.toJSON()));
  });
  return () => {
    saving.dispose();
    useDock.setState({ api: null });
  };
}
