import type { DockviewApi, DockviewGroupPanel, SerializedDockview } from 'dockview-react';
import type { Size } from './panel-room';

type GridNode = SerializedDockview['grid']['root'];

export function groupSizes(api: DockviewApi): Map<DockviewGroupPanel, Size> {
  return new Map(api.groups.map((group) => [group, { width: group.width, height: group.height }]));
}

/** A group takes its room from the last of its row, so they are set in order. The second round is for rows in rows. */
export function resizeGroups(sizes: ReadonlyMap<DockviewGroupPanel, Size>): void {
  const inOrder = (edge: 'left' | 'top') =>
    [...sizes].sort(([a], [b]) => a.element.getBoundingClientRect()[edge] - b.element.getBoundingClientRect()[edge]);
  for (let round = 0; round < 2; round++) {
    for (const [group, { width }] of inOrder('left')) group.api.setSize({ width });
    for (const [group, { height }] of inOrder('top')) group.api.setSize({ height });
  }
}

/** The dock as it was before a panel was maximised. */
let beforeMaximising: SerializedDockview['grid'] | undefined;

export function toggleMaximised(api: DockviewApi, group = api.activeGroup): void {
  if (api.hasMaximizedGroup()) return api.exitMaximizedGroup();
  if (!group || api.groups.length < 2) return;
  const { grid } = api.toJSON();
  const sizes = groupSizes(api);
  beforeMaximising = grid;
  group.api.maximize();
  // The library gives back the old sizes in pixels, which are wrong if the window has changed meanwhile.
  const restoring = api.onDidMaximizedGroupChange(() => {
    restoring.dispose();
    const scaled = ({ width, height }: Size): Size => ({
      width: (width * api.width) / grid.width,
      height: (height * api.height) / grid.height,
    });
    const kept = [...sizes].filter(([one]) => api.groups.includes(one));
    resizeGroups(new Map(kept.map(([one, size]) => [one, scaled(size)])));
  });
}

/** What is to be saved: the panels as they are now, in the sizes that they have when none is maximised. */
export function unmaximisedDock(api: DockviewApi): SerializedDockview {
  if (!api.hasMaximizedGroup() || !beforeMaximising) return api.toJSON();
  function refresh({ data, ...node }: GridNode): GridNode {
    if (Array.isArray(data)) return { ...node, data: data.map(refresh) };
    const { panels, activePanel } = api.getGroup(data.id)!;
    return { ...node, data: { ...data, views: panels.map(({ id }) => id), activeView: activePanel?.id } };
  }
  return {
    grid: { ...beforeMaximising, root: refresh(beforeMaximising.root) },
    panels: Object.fromEntries(api.panels.map((panel) => [panel.id, panel.toJSON()])),
  };
}
