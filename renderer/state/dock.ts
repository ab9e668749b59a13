import type { DockviewApi, IDockviewPanel } from 'dockview-react';
import { create } from 'zustand';

/** The most that one `traces` request takes. */
const MOST_SERIES = 64;

export const useDock = create<{ api: DockviewApi | null; lastPlot: string | null }>(() => ({
  api: null,
  lastPlot: null,
}));

/** Beside the roomiest group, where it hides no other panel, or as a tab within it. */
export function addPanel(
  kind: string,
  title: string,
  direction: 'right' | 'within' = 'right',
): IDockviewPanel | undefined {
  const { api } = useDock.getState();
  let number = 1;
  while (api?.getPanel(`${kind}-${number}`)) number++;
  const [referenceGroup] = api?.groups.toSorted((a, b) => b.width * b.height - a.width * a.height) ?? [];
  return api?.addPanel({
    id: `${kind}-${number}`,
    component: kind,
    title: number > 1 ? `${title} ${number}` : title,
    position: referenceGroup && { referenceGroup, direction },
  });
}

/** A plot keeps its series in its panel's parameters, which are saved with the layout and may come back damaged. */
export function plottedSeries(params: { series?: unknown } | undefined): string[] {
  return Array.isArray(params?.series) ? params.series.filter((id) => typeof id === 'string') : [];
}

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
  plot.api.updateParameters({ series: [...new Set([...plottedSeries(plot.params), id])].slice(-MOST_SERIES) });
  if (!plot.api.isVisible) plot.api.setActive();
}

export const DEFINITION_VIEWS = ['messages', 'buses', 'nodes', 'problems', 'files'] as const;

export function showDefinitions(view: (typeof DEFINITION_VIEWS)[number]): void {
  const open = useDock.getState().api?.panels.find((panel) => panel.api.component === 'definitions');
  const panel = open ?? addPanel('definitions', 'Definitions', 'within');
  panel?.api.updateParameters({ view });
  panel?.api.setActive();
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
