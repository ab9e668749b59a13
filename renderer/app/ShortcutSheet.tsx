import { COMMANDS } from '../../shared/api/commands';
import { Dialog } from '../components/Dialog';

type Row = readonly [what: string, ...keys: string[]];

const SECTIONS: Record<string, Row[]> = {
  Anywhere: [
    ...Object.values(COMMANDS).flatMap(({ title, keys }): Row[] => (keys ? [[title.replace('…', ''), ...keys]] : [])),
    ['Go to a tab', '1…9'],
  ],
  Plot: [
    ['Move the cursor', '←', '→'],
    ['Pan', 'Shift+←', 'Shift+→'],
    ['Zoom', '+', '−'],
    ['Show the whole run', 'F'],
    ['Go to the start, the end', 'Home', 'End'],
    ['Set the second cursor', 'Shift+click'],
  ],
  'Signals, Frames and lists': [
    ['Move', '↑', '↓', 'Home', 'End'],
    ['Scroll', 'PgUp', 'PgDn'],
    ['Close or open a folder', '←', '→'],
    ['Plot a signal, or open a row', 'Enter'],
  ],
  Timeline: [
    ['Move by 1 s', '←', '→'],
    ['Move by 10 s', 'PgDn', 'PgUp'],
  ],
};

export function ShortcutSheet() {
  return (
    <Dialog title="Keyboard shortcuts">
      <div className="shortcuts" tabIndex={0}>
        {Object.entries(SECTIONS).map(([title, rows]) => (
          <section key={title}>
            <h3>{title}</h3>
            {rows.map(([what, ...keys]) => (
              <p key={what} className="row">
                <span className="grow">{what}</span>
                {keys.map((key) => (
                  <kbd key={key}>{key}</kbd>
                ))}
              </p>
            ))}
          </section>
        ))}
      </div>
      <p className="muted">Plain keys rest while you type. Enter presses a button; Space never does.</p>
    </Dialog>
  );
}
