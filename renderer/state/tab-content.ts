// A tab's content is its panels, where they are docked, and their settings. Its view is all else: the sizes, which
// panel is in front, and which page a panel shows. Undo takes back the content, and leaves the view as it is.
import type { Layout, SavedPanel, Tab } from '../../shared/workspace/workspace';

/** For a kind of panel, its setting that belongs to the view. */
const VIEW_SETTINGS: Partial<Record<string, string>> = {
  bits: 'frames',
  definitions: 'view',
  frames: 'mode',
  send: 'form',
};

/** As JSON: the order of keys does not count, and an undefined value is the same as none. */
export function isSame(first: unknown, second: unknown): boolean {
  if (first === second) return true;
  if (typeof first !== 'object' || typeof second !== 'object' || !first || !second) return false;
  const keys = Object.keys({ ...first, ...second });
  return keys.every((key) => isSame(Reflect.get(first, key), Reflect.get(second, key)));
}

export function contentOfPanel(panel: SavedPanel): SavedPanel {
  const setting = VIEW_SETTINGS[panel.kind];
  return setting ? { ...panel, [setting]: undefined } : panel;
}

/** The parts that hold panels, from left to right and top to bottom. */
function groupsIn(layout: Layout): Layout[] {
  return layout.panels?.length ? [layout] : (layout.row ?? layout.column ?? []).flatMap(groupsIn);
}

/** Which kinds of panel are docked where. A file may have empty parts and rows of one part, which the dock drops. */
function outlineOf({ row, column, panels }: Layout): string {
  if (panels) return panels.map(({ kind }) => kind).join();
  const parts = (row ?? column ?? []).map(outlineOf).filter(Boolean);
  return parts.length > 1 ? `${row ? 'row' : 'column'}(${parts.join('|')})` : (parts[0] ?? '');
}

export function contentOfTab({ name, layout }: Tab): unknown {
  return [name, outlineOf(layout), groupsIn(layout).map(({ panels }) => panels!.map(contentOfPanel))];
}

/** A panel whose settings change comes to the front, so that the change can be seen. */
function groupInView(panels: readonly SavedPanel[], shown: Layout): Layout {
  const changed = panels.findIndex(
    (panel, place) => !isSame(contentOfPanel(panel), contentOfPanel(shown.panels![place]!)),
  );
  if (changed < 0) return shown;
  const inView = panels.map((panel, place) => {
    const setting = VIEW_SETTINGS[panel.kind];
    return setting ? { ...panel, [setting]: shown.panels![place]![setting] } : panel;
  });
  return { ...shown, panels: inView, front: changed || undefined };
}

/** The content of `tab` in the view of `shown`. If their panels are docked differently, `tab` keeps its own view. */
export function inViewOf(tab: Tab, shown: Tab | undefined): Tab {
  if (!shown || outlineOf(tab.layout) !== outlineOf(shown.layout)) return tab;
  if (isSame(contentOfTab(tab), contentOfTab(shown))) return shown;
  const groups = groupsIn(tab.layout);
  function fill(part: Layout): Layout {
    if (part.panels?.length) return groupInView(groups.shift()!.panels!, part);
    if (part.row) return { ...part, row: part.row.map(fill) };
    return part.column ? { ...part, column: part.column.map(fill) } : part;
  }
  return { ...tab, layout: fill(shown.layout) };
}
