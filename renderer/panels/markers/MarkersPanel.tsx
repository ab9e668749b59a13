import { Flag, Trash2 } from 'lucide-react';
import { EditedText } from '../../components/EditedText';
import { Empty } from '../../components/Empty';
import { IconButton } from '../../components/IconButton';
import { addMarker, useAnnotations } from '../../state/annotations';
import { pauseAt } from '../../state/cursor';
import { act, insist } from '../../state/failures';
import { useStatus } from '../../state/status';
import { useTimeFormat } from '../../state/time-format';
import './markers.css';

export function MarkersPanel() {
  const source = useStatus(({ timeline }) => timeline?.source);
  const { markers, notes } = useAnnotations();
  const format = useTimeFormat();
  return (
    <section key={source} className="panel markers" aria-label="Markers">
      {source === undefined ? (
        <Empty>Markers belong to a recording. Open a log, or add a link.</Empty>
      ) : (
        <>
          <div className="toolbar">
            <EditedText
              label="Notes on this run"
              placeholder="Notes on this run"
              lines={2}
              value={notes}
              save={(text) => insist('setNotes', { notes: text })}
            />
            <IconButton icon={Flag} label="Add marker at the cursor" keys="M" onClick={addMarker} />
          </div>
          {markers.length === 0 && <Empty>Press M to drop a marker at the cursor, or at this moment of a run.</Empty>}
          <ul>
            {markers.map(({ id, time, note }) => (
              <li key={id}>
                <button className="quiet accent" onClick={() => pauseAt(time)}>
                  {format(time, 3)}
                </button>
                <EditedText
                  label="Note"
                  placeholder="What happened?"
                  value={note}
                  save={(text) => insist('editMarker', { id, note: text })}
                />
                <IconButton icon={Trash2} label="Remove marker" onClick={() => act('editMarker', { id, note: null })} />
              </li>
            ))}
          </ul>
        </>
      )}
    </section>
  );
}
