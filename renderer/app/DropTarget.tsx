import { FileDown, FilePlus } from 'lucide-react';
import { useEffect, useState } from 'react';
import { desktop } from '../state/carrier';
import { act, reportFailure } from '../state/failures';
import { useStatus } from '../state/status';

const NO_PATH = 'A browser does not tell where a dropped file is. Choose it in the File menu, or use the desktop app.';
/** A drag that is still over the window says so more often than this. */
const DRAG_GONE_MS = 400;

type Zone = 'open' | 'add';

function zoneOf({ target }: DragEvent): Zone {
  return target instanceof Element && target.closest('[data-zone="add"]') ? 'add' : 'open';
}

function open(files: FileList, zone: Zone): void {
  const paths = [...files].map((file) => desktop?.pathOf(file) ?? '').filter(Boolean);
  if (paths.length > 0) act('open', { paths, add: zone === 'add' });
  else reportFailure(new Error(desktop ? 'What was dropped is no file on this computer. Save it first.' : NO_PATH));
}

/** Files can be dropped anywhere on the window. */
export function DropTarget() {
  const [zone, setZone] = useState<Zone>();
  const canAdd = useStatus((status) => status.definitions !== null && !status.demo);

  useEffect(() => {
    let timer: number | undefined;
    function onDrag(event: DragEvent) {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      event.stopPropagation();
      clearTimeout(timer);
      setZone(event.type === 'drop' ? undefined : zoneOf(event));
      if (event.type === 'drop') open(event.dataTransfer.files, zoneOf(event));
      else timer = window.setTimeout(() => setZone(undefined), DRAG_GONE_MS);
    }
    const listening = new AbortController();
    for (const type of ['dragenter', 'dragover', 'drop'] as const) {
      addEventListener(type, onDrag, { capture: true, signal: listening.signal });
    }
    return () => listening.abort();
  }, []);

  if (!zone) return null;
  return (
    <div className="backdrop drop-target">
      <div data-zone="open" data-active={zone === 'open'}>
        <FileDown />
        <strong>Open</strong>
        {canAdd ? 'Logs, or definitions in place of the loaded ones' : 'Definitions, or logs'}
      </div>
      {canAdd && (
        <div data-zone="add" data-active={zone === 'add'}>
          <FilePlus />
          <strong>Add</strong>
          Definitions beside the loaded ones
        </div>
      )}
    </div>
  );
}
