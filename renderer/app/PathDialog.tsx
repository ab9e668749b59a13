import { CornerLeftUp, File, Folder } from 'lucide-react';
import { useCallback, useEffect, useState, type FormEvent } from 'react';
import type { InputKind } from '../../shared/api/carrier';
import type { FolderListing } from '../../shared/api/results';
import { Dialog } from '../components/Dialog';
import { Failure } from '../components/Failure';
import { useAttempt } from '../components/use-attempt';
import { request } from '../state/carrier';
import { closeOnceUnderWay, openPaths } from '../state/dialogs';

const TITLES: Record<InputKind, string> = {
  log: 'Open a log, or a folder of them',
  logFolder: 'Open a log, or a folder of them',
  definitionsFile: 'Load definitions',
  definitionsFolder: 'Load definitions',
  workspace: 'Open a workspace',
};

/** A browser's own file dialog gives no path, and shows the wrong machine. */
export function PathDialog({ kind }: { kind: InputKind }) {
  const [listing, setListing] = useState<FolderListing>();
  const [typed, setTyped] = useState<string>();
  const { busy, failure, attempt } = useAttempt();
  const path = typed ?? listing?.path ?? '';
  const parent = listing?.parent;

  const list = useCallback(
    (folder?: string) => attempt(request('listFolder', { path: folder }).then(setListing)),
    [attempt],
  );
  useEffect(() => list(), [list]);

  function choose(chosen: string, isFolder: boolean) {
    setTyped(chosen);
    if (isFolder) list(chosen);
  }
  function submit(event: FormEvent) {
    event.preventDefault();
    attempt(closeOnceUnderWay(openPaths(kind, [path.trim()])));
  }

  return (
    <Dialog title={TITLES[kind]}>
      <form onSubmit={submit}>
        <label className="field">
          Path
          <input value={path} spellCheck={false} onChange={(event) => setTyped(event.target.value)} />
        </label>
        <div className="options folder" role="group" aria-label="Files">
          {parent && (
            <button type="button" className="quiet" onClick={() => choose(parent, true)}>
              <CornerLeftUp />
              Parent folder
            </button>
          )}
          {listing?.entries.map((entry) => (
            <button
              key={entry.path}
              type="button"
              className="quiet"
              aria-pressed={entry.path === path}
              onClick={() => choose(entry.path, entry.isFolder)}
            >
              {entry.isFolder ? <Folder /> : <File />}
              {entry.name}
            </button>
          ))}
        </div>
        <Failure text={failure} />
        <footer>
          <button type="button" onClick={() => list(path.trim())}>
            List folder
          </button>
          <button className="primary" disabled={busy || !path.trim()}>
            {TITLES[kind].split(' ')[0]}
          </button>
        </footer>
      </form>
    </Dialog>
  );
}
