import { contextBridge, ipcRenderer } from 'electron';
import { IPC_CHOOSE_PATH, IPC_REQUEST, type DesktopBridge } from '../shared/api/carrier';

const bridge: DesktopBridge = {
  request: (method, params) => ipcRenderer.invoke(IPC_REQUEST, method, params),
  choosePath: (kind) => ipcRenderer.invoke(IPC_CHOOSE_PATH, kind),
};

contextBridge.exposeInMainWorld('pitwall', bridge);
