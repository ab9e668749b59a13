import electron, { contextBridge, ipcRenderer, type WebUtils } from 'electron';
import { IPC_CHOOSE_OUTPUT, IPC_CHOOSE_PATH, IPC_REQUEST, IPC_TOOL, type DesktopBridge } from '../shared/api/carrier';
import type { Tool } from '../shared/api/tools';

// Before Electron 29 a File had its path, and there was no webUtils.
const { webUtils } = electron as { webUtils?: WebUtils };

const bridge: DesktopBridge = {
  request: (method, params) => ipcRenderer.invoke(IPC_REQUEST, method, params),
  choosePaths: (kind) => ipcRenderer.invoke(IPC_CHOOSE_PATH, kind),
  chooseOutput: (suggestion) => ipcRenderer.invoke(IPC_CHOOSE_OUTPUT, suggestion),
  onTool: (show) => void ipcRenderer.on(IPC_TOOL, (_, tool: Tool) => show(tool)),
  pathOf: (file) => webUtils?.getPathForFile(file as File) ?? (file as { path?: string }).path ?? '',
};

contextBridge.exposeInMainWorld('pitwall', bridge);
