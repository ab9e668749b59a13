import electron, { contextBridge, ipcRenderer, type WebUtils } from 'electron';
import {
  IPC_CHOOSE_OUTPUT,
  IPC_CHOOSE_PATH,
  IPC_COMMAND,
  IPC_REQUEST,
  type DesktopBridge,
} from '../shared/api/carrier';
import type { Command } from '../shared/api/commands';

// Before Electron 29 a File had its path, and there was no webUtils.
const { webUtils } = electron as { webUtils?: WebUtils };

const bridge: DesktopBridge = {
  request: (method, params) => ipcRenderer.invoke(IPC_REQUEST, method, params),
  choosePaths: (kind) => ipcRenderer.invoke(IPC_CHOOSE_PATH, kind),
  chooseOutput: (suggestion) => ipcRenderer.invoke(IPC_CHOOSE_OUTPUT, suggestion),
  onCommand: (run) => void ipcRenderer.on(IPC_COMMAND, (_, command: Command) => run(command)),
  pathOf: (file) => webUtils?.getPathForFile(file as File) ?? (file as { path?: string }).path ?? '',
};

contextBridge.exposeInMainWorld('pitwall', bridge);
