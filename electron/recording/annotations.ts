import type { Annotations, Marker } from '../../shared/api/events';
import { UserError } from '../../shared/errors';
import { plural } from '../../shared/text/plural';
import { withFile } from '../files/errors';
import { connect, MARKERS_SCHEMA, type Connection } from './format';

const MAX_MARKERS = 10_000;

/** A new marker, a marker's new note (null removes it), or the recording's new notes. */
export type Annotation =
  Omit<Marker, 'id'> | { readonly id: number; readonly note: string | null } | { readonly notes: string };

export function readAnnotations(database: Connection): Annotations {
  const hasMarkers = database.prepare("SELECT 1 FROM sqlite_schema WHERE name = 'markers'").get();
  return {
    markers: hasMarkers
      ? database.prepare<[], Marker>('SELECT id, time, note FROM markers ORDER BY time, id').all()
      : [],
    notes:
      database.prepare<[], { text: string }>("SELECT CAST(value AS TEXT) AS text FROM meta WHERE key = 'notes'").get()
        ?.text ?? '',
  };
}

function apply(database: Connection, change: Annotation): void {
  if ('notes' in change) database.prepare("REPLACE INTO meta VALUES ('notes', ?)").run(change.notes);
  else if ('time' in change)
    database.prepare('INSERT INTO markers VALUES (NULL, ?, ?)').run(Math.round(change.time), change.note);
  else if (change.note === null) database.prepare('DELETE FROM markers WHERE id = ?').run(change.id);
  else database.prepare('UPDATE markers SET note = ? WHERE id = ?').run(change.note, change.id);
}

/** Makes all changes or none. */
export function annotate(database: Connection, changes: readonly Annotation[]): void {
  database
    .transaction(() => {
      database.exec(MARKERS_SCHEMA);
      for (const change of changes) apply(database, change);
      if (readAnnotations(database).markers.length > MAX_MARKERS)
        throw new UserError(`A recording can have ${plural(MAX_MARKERS, 'marker')} at most.`);
    })
    .immediate();
}

/** For a recording that this process is not writing. */
export function annotateFile(path: string, change: Annotation): void {
  withFile('write', path, () => {
    const database = connect(path, { fileMustExist: true });
    try {
      annotate(database, [change]);
    } finally {
      database.close();
    }
  });
}
