import { Menu, type BrowserWindow, type MenuItemConstructorOptions } from 'electron';
import type { PathKind } from '../../shared/api/carrier';
import type { Session } from '../session/session';
import { choosePath } from './choose-path';

export function createMenu(window: BrowserWindow, session: Session): Menu {
  const opening = (kind: PathKind) => async (): Promise<void> => {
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
        { role: 'quit' },
      ],
    },
    { role: 'editMenu' },
    { role: 'viewMenu' },
  ]);
}
