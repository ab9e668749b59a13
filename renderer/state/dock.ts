import type { DockviewApi, IDockviewPanel } from 'dockview-react';
import { create } from 'zustand';
import { MOST_PLOTTED, PLOT_SETTINGS } from '../../shared/workspace/plot-settings';
import { groupSizes, resizeGroups } from './dock-sizes';
import { placeFor } from './panel-room';

export const useDock = create<{ api: DockviewApi | null; lastPlot: string | null }>(() => ({
  api: null,
  lastPlot: null,
}));

/** Where it has room. Only the group that gives that room changes its size. */
export function addPanel(kind: string, title: string): IDockviewPanel | undefined {
  const { api } = useDock.getState();
  if (!api) return undefined;
  api.exitMaximizedGroup();
  let number = 1;
  while (api.getPanel(`${kind}-${number}`)) number++;
  const panel = { id: `${kind}-${number}`, component: kind, title };
  const place = placeFor(
    kind,
    api.groups.map(({ width, height, panels }) => ({ width, height, kinds: panels.map((one) => one.api.component) })),
  );
  if (!place) return api.addPanel(panel);

  const { direction, size } = place;
  const referenceGroup = api.groups[place.group]!;
  const sizes = groupSizes(api);
  const added = api.addPanel({ ...panel, position: { referenceGroup, direction } });
  if (direction === 'within') return added;
  const side = direction === 'right' ? 'width' : 'height';
  const whole = sizes.get(referenceGroup)!;
  resizeGroups(sizes.set(referenceGroup, { ...whole, [side]: whole[side] - size[side] }).set(added.group, size));
  return added;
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

/** Brings the first of its kind to the front, or adds one. */
export function showPanel(kind: string, title: string): IDockviewPanel | undefined {
  const open = useDock.getState().api?.panels.find((panel) => panel.api.component === kind);
  open?.api.setActive();
  return open ?? addPanel(kind, title);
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
