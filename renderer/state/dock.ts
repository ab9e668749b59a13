import type { DockviewApi, IDockviewPanel } from 'dockview-react';
import { create } from 'zustand';
import { MOST_PLOTTED, PLOT_SETTINGS } from '../../shared/workspace/plot-settings';

export const useDock = create<{ api: DockviewApi | null; lastPlot: string | null }>(() => ({
  api: null,
  lastPlot: null,
}));

/** Beside the roomiest group, where it hides no other panel, or as a tab within it. */
export function addPanel(kind: string, title: string, direction?: 'within'): IDockviewPanel | undefined {
  const { api } = useDock.getState();
  let number = 1;
  while (api?.getPanel(`${kind}-${number}`)) number++;
  const [referenceGroup] = api?.groups.toSorted((a, b) => b.width * b.height - a.width * a.height) ?? [];
  const longerSide = referenceGroup && referenceGroup.width < 1.5 * referenceGroup.height ? 'below' : 'right';
  return api?.addPanel({
    id: `${kind}-${number}`,
    component: kind,
    title,
    position: referenceGroup && { referenceGroup, direction: direction ?? longerSide },
  });
}

const plottedSeries = (params: unknown): string[] => PLOT_SETTINGS.parse(params ?? {}).series;

export function allPlottedSeries(): string[] {
  return (
    useDock
      .getState()
      .api?.panels.flatMap(({ api, params }) => (api.component === 'plot' ? plottedSeries(params) : [])) ?? []
  );
}

/** Without `plotId`, in the plot that was used last. */
export function plotSeries(id: string, plotId = useDock.getState().lastPlot): void {
  const plots = useDock.getState().api?.panels.filter((panel) => panel.api.component === 'plot') ?? [];
  const plot = plots.find((panel) => panel.id === plotId) ?? plots[0] ?? addPanel('plot', 'Plot');
  if (!plot) return;
  plot.api.updateParameters({ series: [...new Set([...plottedSeries(plot.params), id])].slice(-MOST_PLOTTED) });
  if (!plot.api.isVisible) plot.api.setActive();
}

/** Brings the first of its kind to the front, or adds one as a tab. */
export function showPanel(kind: string, title: string): IDockviewPanel | undefined {
  const open = useDock.getState().api?.panels.find((panel) => panel.api.component === kind);
  open?.api.setActive();
  return open ?? addPanel(kind, title, 'within');
}

export const DEFINITION_VIEWS = ['messages', 'buses', 'nodes', 'problems', 'files'] as const;

export function showDefinitions(view: (typeof DEFINITION_VIEWS)[number]): void {
  showPanel('definitions', 'Definitions')?.api.updateParameters({ view });
}

/** Under the signals if they are open, where it hides no plot. */
export function showMarkers(): void {
  const { api } = useDock.getState();
  const [open, signals] = ['markers', 'signals'].map((kind) =>
    api?.panels.find((panel) => panel.api.component === kind),
  );
  if (open) open.api.setActive();
  else if (!signals) addPanel('markers', 'Markers');
  else
    api?.addPanel({
      id: 'markers-1',
      component: 'markers',
      title: 'Markers',
      position: { referencePanel: signals, direction: 'below' },
      initialHeight: 240,
    });
}
