import type { DockviewApi, SerializedDockview } from 'dockview-react';
import { unmaximisedDock } from '../state/dock-sizes';
import { isSame } from '../state/tab-content';
import { fromDock } from './dock-layout';

type GridNode = SerializedDockview['grid']['root'];
type Group = Exclude<GridNode['data'], unknown[]>;

const groupsIn = ({ data }: GridNode): Group[] => (Array.isArray(data) ? data.flatMap(groupsIn) : [data]);

/** Which kinds of panel lie where, and how large they are. */
function placesOf(dock: SerializedDockview): string {
  return JSON.stringify(fromDock(dock), (key, value: unknown) => {
    if (key === 'panels') return (value as { kind: string }[]).map(({ kind }) => kind);
    return key === 'front' ? undefined : value;
  });
}

function restoreSettings(api: DockviewApi, shown: SerializedDockview, wanted: SerializedDockview): void {
  const shownGroups = groupsIn(shown.grid.root);
  for (const [number, { views, activeView }] of groupsIn(wanted.grid.root).entries()) {
    for (const [place, id] of views.entries()) {
      const panel = api.getPanel(shownGroups[number]!.views[place]!)!;
      const { params = {} } = wanted.panels[id]!;
      const cleared = Object.fromEntries(Object.keys(panel.params ?? {}).map((key) => [key, undefined]));
      if (!isSame(panel.params ?? {}, params)) panel.api.updateParameters({ ...cleared, ...params });
      if (id === activeView && !panel.api.isVisible) panel.api.setActive();
    }
  }
}

/** Gives each panel that stays as it is the ID that it has on screen, and each other one an ID that is not in use. */
function withShownIds(shown: SerializedDockview, dock: SerializedDockview): SerializedDockview {
  const wanted = structuredClone(dock);
  const unclaimed = new Set(Object.values(shown.panels));
  const panels: SerializedDockview['panels'] = {};
  const ids = new Map<string | undefined, string>();
  for (const panel of Object.values(wanted.panels)) {
    const kind = panel.contentComponent;
    const same = [...unclaimed].find(
      (other) => other.contentComponent === kind && isSame(other.params ?? {}, panel.params ?? {}),
    );
    if (same) unclaimed.delete(same);
    let number = 1;
    while (shown.panels[`${kind}-${number}`] ?? panels[`${kind}-${number}`]) number++;
    const id = same?.id ?? `${kind}-${number}`;
    panels[id] = { ...panel, id };
    ids.set(panel.id, id);
  }
  for (const group of groupsIn(wanted.grid.root)) {
    group.views = group.views.map((id) => ids.get(id)!);
    group.activeView = ids.get(group.activeView);
  }
  return { ...wanted, panels };
}

/** The dock takes its panels off the page for a moment, which would scroll their lists to the top and drop the focus. */
function keepingScroll(rebuild: () => void): void {
  const focused = document.activeElement;
  const scrolled = [...document.querySelectorAll('.docked *')]
    .map((element) => ({ element, top: element.scrollTop }))
    .filter(({ top }) => top > 0);
  rebuild();
  for (const { element, top } of scrolled) element.scrollTop = top;
  if (focused instanceof HTMLElement) focused.focus({ preventScroll: true });
}

/** Puts an earlier state of the shown tab on screen. Panels that it does not change live on, with what is typed in them. */
export function restoreDock(api: DockviewApi, wanted: SerializedDockview): void {
  const shown = unmaximisedDock(api);
  if (placesOf(shown) === placesOf(wanted)) return restoreSettings(api, shown, wanted);
  api.exitMaximizedGroup();
  keepingScroll(() => api.fromJSON(withShownIds(shown, wanted), { reuseExistingPanels: true }));
}
