import { useCombobox } from 'downshift';
import { useMemo, useState } from 'react';
import { MENUS } from '../../shared/api/commands';
import { hexId } from '../../shared/can/hex';
import { titleOf, type Catalog, type Message } from '../../shared/catalog/model';
import { Dialog } from '../components/Dialog';
import { Name } from '../components/Name';
import { PANEL_KINDS } from '../panels/registry';
import { useShownDefinitions } from '../state/definitions';
import { showDialog } from '../state/dialogs';
import { plotSeries, useDock } from '../state/dock';
import { openInPanel } from '../state/panel-requests';
import { useKnownSeries } from '../state/series';
import { useCatalog } from '../state/status';
import { switchTab, useWorkspace } from '../state/workspace';
import { itemOf, PANEL_ITEMS } from './commands';
import { COMMAND_WORDS, findItems, PANEL_WORDS, type PaletteItem } from './palette-search';

const { InputKeyDownEnter, ItemClick, InputBlur, InputClick } = useCombobox.stateChangeTypes;

function nameOf(message: Message, { buses }: Catalog): string {
  const bus = buses.length > 1 ? ` on ${message.bus}` : '';
  return `${titleOf(message)} · 0x${hexId(message.id, message.extended)}${bus}`;
}

function useItems(): PaletteItem[] {
  const tabs = useWorkspace((workspace) => workspace.tabs);
  const list = useKnownSeries((series) => series.list);
  const hasDock = useDock((dock) => Boolean(dock.api));
  const shown = useShownDefinitions().catalog;
  // A recording's own definitions are shown, but never sent from.
  const loaded = useCatalog(({ catalog }) => catalog);
  return useMemo(() => {
    const commands = Object.values(MENUS)
      .flat(2)
      .map((command) => ({ ...itemOf(command), words: COMMAND_WORDS[command] ?? '' }));
    if (!hasDock) return commands;
    return [
      ...commands,
      ...tabs.map(({ name }, tab) => ({ label: `Go to the tab ${name}`, words: '', run: () => switchTab(tab) })),
      ...PANEL_ITEMS.map((item, place) => ({ ...item, words: PANEL_WORDS[PANEL_KINDS[place]!] ?? '' })),
      ...list.map(({ id }) => ({ label: `Plot ${id}`, run: () => plotSeries(id) })),
      ...shown.messages.map((message) => ({
        label: `Show message ${nameOf(message, shown)}`,
        run: () => openInPanel('definitions', { message }),
      })),
      ...loaded.messages.map((message) => ({
        label: `Send message ${nameOf(message, loaded)}`,
        note: 'only opens the form',
        run: () => openInPanel('send', { message }),
      })),
    ];
  }, [tabs, list, hasDock, shown, loaded]);
}

export function Palette() {
  const [search, setSearch] = useState('');
  const all = useItems();
  const items = useMemo(() => findItems(all, search), [all, search]);
  const labels = items.map(({ label }) => label);
  const { getInputProps, getMenuProps, getItemProps, highlightedIndex } = useCombobox({
    items,
    isOpen: true,
    inputValue: search,
    defaultHighlightedIndex: 0,
    // The list never closes, so Enter always needs a highlighted item.
    stateReducer: (state, { type, changes }) =>
      type === InputBlur || type === InputClick || changes.highlightedIndex === -1 ? state : changes,
    onSelectedItemChange({ type, selectedItem }) {
      if (!selectedItem || (type !== InputKeyDownEnter && type !== ItemClick)) return;
      showDialog(null);
      // Once the dialog has given the focus back.
      setTimeout(selectedItem.run);
    },
  });

  return (
    <Dialog title="Commands">
      <div className="palette">
        <input
          {...getInputProps({
            'aria-label': 'Command',
            onChange: ({ currentTarget }) => setSearch(currentTarget.value),
            // Home and End move the caret, as in any text field.
            onKeyDown: (event) =>
              Object.assign(event, { preventDownshiftDefault: event.key === 'Home' || event.key === 'End' }),
          })}
          placeholder="A command, a panel, a signal or a message"
          data-first
        />
        {items.length === 0 && <p className="muted">Nothing matches. Try fewer words.</p>}
        <div {...getMenuProps({ 'aria-label': 'Matches' })}>
          {items.map((item, index) => (
            <div
              key={index}
              className="row"
              {...getItemProps({ item, index, 'aria-selected': index === highlightedIndex })}
            >
              <Name className="grow" text={item.label} among={labels} />
              {item.note && <small>{item.note}</small>}
              {item.keys && <kbd>{item.keys}</kbd>}
            </div>
          ))}
        </div>
      </div>
    </Dialog>
  );
}
