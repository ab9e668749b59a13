import { Menu, type BrowserWindow, type MenuItemConstructorOptions } from 'electron';
import { IPC_TOOL, type InputKind } from '../../shared/api/carrier';
import { TOOL_TITLES, TOOLS } from '../../shared/api/tools';
import type { Session } from '../session/session';
import { choosePath } from './choose-path';

export function createMenu(window: BrowserWindow, session: Session): Menu {
  const opening = (kind: InputKind) => async (): Promise<void> => {
    const path = await choosePath(window, kind);
    if (path) await (kind === 'log' ? session.openLog(path) : session.loadDefinitions([path]));
  };
  const item = (
    label: string,
    accelerator: string | undefined,
    act: () => Promise<void>,
  ): MenuItemConstructorOptions => {
    return { label, accelerator, click: () => void session.orNotice(act()) };
  };
  return Menu.buildFromTemplate([
    ...(process.platform === 'darwin' ? [{ role: 'appMenu' } as const] : []),
    {
      label: '&File',
      submenu: [
        item('Open recording or log…', 'CmdOrCtrl+O', opening('log')),
        item('Load definitions folder…', 'CmdOrCtrl+D', opening('definitionsFolder')),
        item('Load definition file…', 'CmdOrCtrl+Shift+D', opening('definitionsFile')),
        item('Try the demo car', undefined, () => session.startDemo()),
        { type: 'separator' },
        ...TOOLS.map((tool) => ({
          label: `${TOOL_TITLES[tool]}…`,
          click: () => window.webContents.send(IPC_TOOL, tool),
        })),
        { type: 'separator' },
        { role: 'quit' },
      ],
    },
    { role: 'editMenu' },
    { role: 'viewMenu' },
  ]);
}
