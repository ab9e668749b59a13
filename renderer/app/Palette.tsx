import { useId, useState, type KeyboardEvent } from 'react';
import { MENUS } from '../../shared/api/commands';
import { Dialog } from '../components/Dialog';
import type { MenuItem } from '../components/Menu';
import { holdingWords } from '../components/search';
import { clamp } from '../numbers';
import { showDialog } from '../state/dialogs';
import { plotSeries, useDock } from '../state/dock';
import { useKnownSeries } from '../state/series';
import { switchTab, useWorkspace } from '../state/workspace';
import { itemOf, PANEL_ITEMS } from './commands';

const MOST_LISTED = 80;

function useItems(): MenuItem[] {
  const [{ tabs }, { list }, { api }] = [useWorkspace(), useKnownSeries(), useDock()];
  const ofDock = [
    ...tabs.map(({ name }, tab) => ({ label: `Go to the tab ${name}`, run: () => switchTab(tab) })),
    ...PANEL_ITEMS,
    ...list.map(({ id }) => ({ label: `Plot ${id}`, run: () => plotSeries(id) })),
  ];
  return [...Object.values(MENUS).flat(2).map(itemOf), ...(api ? ofDock : [])];
}

export function Palette() {
  const [{ search, active }, setState] = useState({ search: '', active: 0 });
  const items = holdingWords(useItems(), search, ({ label }) => label).slice(0, MOST_LISTED);
  const id = useId();

  function choose(item: MenuItem | undefined) {
    if (!item) return;
    showDialog(null);
    // Once the dialog has given the focus back.
    setTimeout(item.run);
  }
  function onKeyDown(event: KeyboardEvent) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step === undefined && event.key !== 'Enter') return;
    event.preventDefault();
    if (step === undefined) return choose(items[active]);
    const next = clamp(active + step, 0, items.length - 1);
    setState({ search, active: next });
    document.getElementById(`${id}-${next}`)?.scrollIntoView({ block: 'nearest' });
  }

  return (
    <Dialog title="Commands">
      <div className="palette">
        <input
          role="combobox"
          aria-label="Command"
          aria-expanded
          aria-controls={id}
          aria-activedescendant={items[active] && `${id}-${active}`}
          placeholder="A command, a panel or a signal"
          data-first
          value={search}
          onChange={(event) => setState({ search: event.target.value, active: 0 })}
          onKeyDown={onKeyDown}
        />
        {items.length === 0 && <p className="muted">Nothing matches. Try fewer words.</p>}
        <div id={id} role="listbox" aria-label="Matches">
          {items.map((item, place) => (
            <div
              key={item.label}
              id={`${id}-${place}`}
              className="row"
              role="option"
              aria-selected={place === active}
              onClick={() => choose(item)}
            >
              <span className="grow clipped">{item.label}</span>
              {item.keys && <kbd>{item.keys}</kbd>}
            </div>
          ))}
        </div>
      </div>
    </Dialog>
  );
}
