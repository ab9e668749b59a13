import { Menu, type BrowserWindow, type MenuItemConstructorOptions } from 'electron';
import { IPC_TOOL, isLogKind, type InputKind } from '../../shared/api/carrier';
import { DEFINITION_TOOLS, LOG_TOOLS, TOOL_TITLES, type Tool } from '../../shared/api/tools';
import type { Session } from '../session/session';
import { choosePaths } from './choose-path';

export function createMenu(window: BrowserWindow, session: Session): Menu {
  const opening = (kind: InputKind) => async (): Promise<void> => {
    const paths = await choosePaths(window, kind);
    if (paths.length > 0) await (isLogKind(kind) ? session.openLogs(paths) : session.loadDefinitions(paths));
  };
  const item = (
    label: string,
    accelerator: string | undefined,
    act: () => Promise<void>,
  ): MenuItemConstructorOptions => {
    return { label, accelerator, click: () => void session.orNotice(act()) };
  };
  const toolItem = (tool: Tool): MenuItemConstructorOptions => ({
    label: `${TOOL_TITLES[tool]}…`,
    click: () => window.webContents.send(IPC_TOOL, tool),
  });
  return Menu.buildFromTemplate([
    ...(process.platform === 'darwin' ? [{ role: 'appMenu' } as const] : []),
    {
      label: '&File',
      submenu: [
        item('Open logs…', 'CmdOrCtrl+O', opening('log')),
        item('Open folder of logs…', 'CmdOrCtrl+Shift+O', opening('logFolder')),
        ...LOG_TOOLS.map(toolItem),
        { type: 'separator' },
        item('Load definitions folder…', 'CmdOrCtrl+D', opening('definitionsFolder')),
        item('Load definition file…', 'CmdOrCtrl+Shift+D', opening('definitionsFile')),
        item('Try the demo car', undefined, () => session.startDemo()),
        { type: 'separator' },
        ...DEFINITION_TOOLS.map(toolItem),
        { type: 'separator' },
        { role: 'quit' },
      ],
    },
    { role: 'editMenu' },
    { role: 'viewMenu' },
  ]);
}
