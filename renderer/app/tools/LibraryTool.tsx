import { FolderOpen, Trash2 } from 'lucide-react';
import { useCallback, useEffect, useState } from 'react';
import type { Library, LibraryEntry } from '../../../shared/api/logs';
import { plural } from '../../../shared/text/plural';
import { formatSize } from '../../../shared/text/size';
import { formatDate, formatTime } from '../../../shared/text/time';
import { EditedText } from '../../components/EditedText';
import { Failure } from '../../components/Failure';
import { Headings } from '../../components/Headings';
import { IconButton } from '../../components/IconButton';
import { singleClick } from '../../components/single-click';
import { useAttempt } from '../../components/use-attempt';
import { desktop, request } from '../../state/carrier';
import { showDialog } from '../../state/dialogs';
import { useStatus } from '../../state/status';

const MOST_LISTED = 200;

/** Shows a failure, lists the recordings anew, and passes the outcome on. */
type Change = (work: Promise<unknown>) => Promise<unknown>;

function Entry({ entry, change }: { entry: LibraryEntry; change: Change }) {
  const { path, name, date, duration, bytes, buses, notes, markers, isImported, problem } = entry;
  const isLive = useStatus(({ recording }) => recording?.path === path);
  const [isAsking, setAsking] = useState(false);
  const run = (work: Promise<unknown>) => void change(work).catch(() => undefined);
  const facts = [buses.join(', '), markers > 0 && plural(markers, 'marker'), isImported && 'imported']
    .filter(Boolean)
    .join(' · ');
  return (
    <tr>
      <td>
        <button
          disabled={problem !== null}
          aria-label={`Open ${name}`}
          onClick={() => run(request('openLogs', { paths: [path] }).then(() => showDialog(null)))}
        >
          Open
        </button>
      </td>
      <td>
        <EditedText
          label="Name"
          value={name}
          save={(text) => change(request('renameRecording', { path, name: text }))}
        />
        <div className={`facts clipped ${problem ? 'danger' : 'muted'}`} title={problem ?? facts}>
          {problem ?? facts}
        </div>
      </td>
      <td>{formatDate(date)}</td>
      <td className="number">{isLive ? <strong className="danger">● REC</strong> : formatTime(duration)}</td>
      <td className="number">{formatSize(bytes)}</td>
      <td>
        {!problem && (
          <EditedText
            label="Notes"
            placeholder="Notes"
            lines={2}
            value={notes}
            save={(text) => change(request('setNotes', { path, notes: text }))}
          />
        )}
      </td>
      <td className="number">
        {desktop && !isAsking && (
          <IconButton icon={FolderOpen} label="Show in folder" onClick={() => run(request('showInFolder', { path }))} />
        )}
        {desktop && !isAsking && (
          <IconButton icon={Trash2} label="Delete" disabled={isLive} onClick={() => setAsking(true)} />
        )}
        {isAsking && (
          <button
            autoFocus
            className="danger"
            onBlur={() => setAsking(false)}
            onClick={singleClick(() => run(request('trashRecording', { path })))}
          >
            Move to bin
          </button>
        )}
      </td>
    </tr>
  );
}

export function LibraryTool() {
  const [library, setLibrary] = useState<Library>();
  const [filter, setFilter] = useState('');
  const { failure, attempt } = useAttempt();
  const change = useCallback<Change>(
    (work) => {
      const outcome = work.finally(() => request('library', {}).then(setLibrary));
      attempt(outcome);
      return outcome;
    },
    [attempt],
  );
  useEffect(() => void change(Promise.resolve()).catch(() => undefined), [change]);

  const textOf = ({ name, notes, buses, date }: LibraryEntry) =>
    [name, notes, ...buses, formatDate(date)].join('\n').toLowerCase();
  const entries = library?.entries.filter((entry) => textOf(entry).includes(filter.trim().toLowerCase())) ?? [];
  return (
    <div className="library">
      <div className="row">
        <input
          aria-label="Search recordings"
          placeholder="Search names, notes and dates"
          value={filter}
          onChange={(event) => setFilter(event.target.value)}
        />
        <span className="muted clipped">
          {library &&
            `${plural(library.entries.length, 'recording')}, ${formatSize(library.entries.reduce((sum, { bytes }) => sum + bytes, 0))}, in ${library.folder}`}
        </span>
      </div>
      <Failure text={failure} />
      <div className="entries">
        <table aria-label="Recordings">
          <Headings titles={['', 'Name and buses', 'Date', 'Length', 'Size', 'Notes', '']} />
          <tbody>
            {entries.slice(0, MOST_LISTED).map((entry) => (
              <Entry key={entry.path} entry={entry} change={change} />
            ))}
          </tbody>
        </table>
        {entries.length > MOST_LISTED && <p className="muted">Search to find the older ones.</p>}
        {library && entries.length === 0 && (
          <p className="empty">
            {filter ? 'No recording matches.' : 'Every run on a link, and every log that you open, appears here.'}
          </p>
        )}
      </div>
    </div>
  );
}
