import { Menu, type BrowserWindow, type MenuItemConstructorOptions } from 'electron';
import { IPC_COMMAND } from '../../shared/api/carrier';
import { COMMANDS, MENUS, type Command } from '../../shared/api/commands';

type Item = MenuItemConstructorOptions;

const SEPARATOR: Item = { type: 'separator' };

const SYSTEM_ITEMS: Partial<Record<string, Item[]>> = {
  File: [SEPARATOR, { role: 'quit' }],
  View: [
    SEPARATOR,
    ...(['zoomIn', 'zoomOut', 'resetZoom', 'togglefullscreen', 'reload'] as const).map((role) => ({ role })),
  ],
};

/** For text fields. The Workspace menu has the other Undo and Redo. */
const EDIT_MENU: Item = {
  label: '&Edit',
  submenu: [
    { role: 'undo', label: 'Undo typing' },
    { role: 'redo', label: 'Redo typing' },
    SEPARATOR,
    ...(['cut', 'copy', 'paste', 'selectAll'] as const).map((role) => ({ role })),
  ],
};

export function createMenu(window: BrowserWindow): Menu {
  const itemOf = (command: Command): Item => {
    const { title, keys } = COMMANDS[command];
    return {
      label: title,
      // Only shown: the page hears the keys itself. macOS would take a plain key even from a text field.
      accelerator: keys
        ?.find((key) => process.platform !== 'darwin' || key.includes('+'))
        ?.replace('Ctrl', 'CmdOrCtrl'),
      registerAccelerator: false,
      click: () => window.webContents.send(IPC_COMMAND, command),
    };
  };
  const [file, ...others] = Object.entries(MENUS).map(([name, groups]): Item => {
    const items = groups.flatMap((group) => [SEPARATOR, ...group.map(itemOf)]).slice(1);
    return { label: `&${name}`, submenu: [...items, ...(SYSTEM_ITEMS[name] ?? [])] };
  });
  const first: Item[] = process.platform === 'darwin' ? [{ role: 'appMenu' }] : [];
  return Menu.buildFromTemplate([...first, file!, EDIT_MENU, ...others]);
}
