import { dialog, type BrowserWindow, type OpenDialogOptions } from 'electron';
import type { PathKind } from '../../shared/api/carrier';
import { recordingsFolder } from '../session/settings';

const DIALOGS: Record<PathKind, OpenDialogOptions> = {
  definitionsFile: { title: 'Choose a definition file', properties: ['openFile'] },
  definitionsFolder: { title: 'Choose a folder of definitions', properties: ['openDirectory'] },
  outputFolder: { title: 'Choose a folder to write into', properties: ['openDirectory', 'createDirectory'] },
  log: { title: 'Open a recording or log', properties: ['openFile'], defaultPath: recordingsFolder() },
};

export async function choosePath(window: BrowserWindow, kind: unknown): Promise<string | null> {
  if (typeof kind !== 'string' || !Object.hasOwn(DIALOGS, kind)) return null;
  const { canceled, filePaths } = await dialog.showOpenDialog(window, DIALOGS[kind as PathKind]);
  return canceled ? null : (filePaths[0] ?? null);
}
