import { basename } from 'node:path';
import { watch } from 'chokidar';
import { hasDefinitionExtension, isPassedOver } from './files';

/** Editors save in several steps, and git changes many files. */
const QUIET_MS = 120;

/** Calls `changed` when the files may have changed, and once at the start, for an edit just before. Returns how to stop. */
export function watchDefinitions(
  paths: readonly string[],
  changed: () => void,
  failed: (error: unknown) => void,
): () => Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const soon = (): void => {
    clearTimeout(timer);
    timer = setTimeout(changed, QUIET_MS);
  };
  const isInside = (path: string): boolean => !paths.some((root) => root.startsWith(path));
  const watcher = watch([...paths], {
    ignoreInitial: true,
    ignorePermissionErrors: true,
    ignored: (path, entry) =>
      isInside(path) && (isPassedOver(basename(path)) || (entry?.isFile() === true && !hasDefinitionExtension(path))),
  });
  watcher.on('all', soon).on('ready', soon).on('error', failed);
  return async () => {
    await watcher.close();
    clearTimeout(timer);
  };
}
