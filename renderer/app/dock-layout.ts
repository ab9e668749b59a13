import type { SerializedDockview } from 'dockview-react';
import type { Layout, SavedPanel } from '../../shared/workspace/workspace';

// A workspace stores layouts in a form of its own, which people can read and which outlasts the docking library.

type Grid = SerializedDockview['grid'];
type GridNode = Grid['root'];
type Group = Exclude<GridNode['data'], unknown[]>;
type Direction = 'row' | 'column';

/** The component for a kind that this version does not have. It keeps the panel's settings. */
export const UNKNOWN_PANEL = 'unknown';

const across = (direction: Direction): Direction => (direction === 'row' ? 'column' : 'row');
const partsOf = (layout: Layout): Layout[] => (layout.row ?? layout.column ?? []).filter(hasPanels);
const hasPanels = (layout: Layout): boolean => (layout.panels ?? partsOf(layout)).length > 0;

/** `titleOf` gives nothing for an unknown kind. */
export function toDock(
  layout: Layout,
  { width, height }: { width: number; height: number },
  titleOf: (kind: string, settings: object) => string | undefined,
): SerializedDockview {
  const panels: SerializedDockview['panels'] = {};
  function addPanel({ kind, ...settings }: SavedPanel): string {
    const title = titleOf(kind, settings);
    const contentComponent = title ? kind : UNKNOWN_PANEL;
    let number = 1;
    while (panels[`${contentComponent}-${number}`]) number++;
    const id = `${contentComponent}-${number}`;
    panels[id] = { id, contentComponent, title: title ?? kind, params: title ? settings : { ...settings, kind } };
    return id;
  }
  /** The dock's branches turn at every level. `along` is the length that this one shares out, and `size` its other. */
  function branch(node: Layout, direction: Direction, along: number, size: number): GridNode {
    const parts = !node.panels && node[direction] ? partsOf(node) : [node].filter(hasPanels);
    const usual = 100 / parts.length;
    const total = parts.reduce((sum, part) => sum + (part.size ?? usual), 0);
    const data = parts.map((part): GridNode => {
      const share = (along * (part.size ?? usual)) / total;
      if (!part.panels) return branch(part, across(direction), size, share);
      const views = part.panels.map(addPanel);
      return {
        type: 'leaf',
        size: share,
        data: { id: `of-${views[0]}`, views, activeView: views[part.front ?? 0] ?? views[0] },
      };
    });
    return { type: 'branch', size, data };
  }
  const root = branch(layout, 'row', width, height);
  return { grid: { root, width, height, orientation: 'HORIZONTAL' as Grid['orientation'] }, panels };
}

export function fromDock({ grid, panels }: SerializedDockview): Layout {
  function leaf({ views, activeView }: Group): Layout {
    const front = views.indexOf(activeView ?? '');
    const saved = views.map((id) => ({ kind: panels[id]!.contentComponent!, ...panels[id]!.params }));
    return { panels: saved, ...(front > 0 && { front }) };
  }
  function convert({ data }: GridNode, direction: Direction): Layout {
    if (!Array.isArray(data)) return leaf(data);
    if (data.length <= 1) return data[0] ? convert(data[0], across(direction)) : { panels: [] };
    const total = data.reduce((sum, { size = 0 }) => sum + size, 0) || 1;
    const shareOf = ({ size = 0 }: GridNode): number => Math.max(1, Math.round((100 * size) / total));
    return { [direction]: data.map((part) => ({ size: shareOf(part), ...convert(part, across(direction)) })) };
  }
  return convert(grid.root, String(grid.orientation) === 'HORIZONTAL' ? 'row' : 'column');
}
