import { dialog, type BrowserWindow, type OpenDialogOptions } from 'electron';
import type { PathKind } from '../../shared/api/carrier';
import { resolveTyped } from '../session/files';

const DIALOGS: Record<PathKind, OpenDialogOptions> = {
  definitionsFile: { title: 'Choose a definition file', properties: ['openFile'] },
  definitionsFolder: { title: 'Choose a folder of definitions', properties: ['openDirectory'] },
  outputFolder: { title: 'Choose a folder to write into', properties: ['openDirectory', 'createDirectory'] },
  sequence: { title: 'Choose a sequence', properties: ['openFile'] },
  workspace: { title: 'Open a workspace', properties: ['openFile'] },
  log: { title: 'Open recordings or logs', properties: ['openFile', 'multiSelections'] },
  logFolder: { title: 'Open a folder of logs as one run', properties: ['openDirectory'] },
};

export async function choosePaths(window: BrowserWindow, kind: unknown): Promise<string[]> {
  if (typeof kind !== 'string' || !Object.hasOwn(DIALOGS, kind)) return [];
  const { canceled, filePaths } = await dialog.showOpenDialog(window, DIALOGS[kind as PathKind]);
  return canceled ? [] : filePaths;
}

export async function chooseOutput(window: BrowserWindow, suggestion: unknown): Promise<string | null> {
  const { canceled, filePath } = await dialog.showSaveDialog(window, {
    defaultPath: resolveTyped(String(suggestion)),
    properties: ['showOverwriteConfirmation', 'createDirectory'],
  });
  return canceled ? null : filePath;
}
