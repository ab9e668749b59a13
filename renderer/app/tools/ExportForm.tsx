import { useState, type ReactNode } from 'react';
import type { TimelineStatus } from '../../../shared/api/status';
import { Check } from '../../components/Check';
import { desktop } from '../../state/carrier';
import { useCursor } from '../../state/cursor';
import { closeOnceUnderWay } from '../../state/dialogs';
import { reportFailure } from '../../state/failures';
import { useStatus } from '../../state/status';
import { useTimeFormat } from '../../state/time-format';
import type { TimeRange } from '../../state/time-range';
import { ToolForm } from './ToolForm';

interface ExportFormProps {
  extension: string;
  isReady?: boolean;
  write: (to: { path: string; replace: boolean; range?: TimeRange }) => Promise<void>;
  children: ReactNode;
}

function Form({
  timeline,
  extension,
  isReady = true,
  write,
  children,
}: ExportFormProps & { timeline: TimelineStatus }) {
  // As they were when the dialog opened, since a live view moves on.
  const [{ view, loop }] = useState(useCursor.getState);
  const format = useTimeFormat();
  const [rangeName, setRangeName] = useState('all');
  const [typed, setTyped] = useState(`~/${timeline.title.replace(/\.\w{1,7}(?:\.gz)?$/, '')}${extension}`);
  const [typedFor, setTypedFor] = useState(extension);
  const [replace, setReplace] = useState(false);
  const path = typed.endsWith(typedFor) ? typed.slice(0, -typedFor.length) + extension : typed;
  const ranges = Object.entries({ Visible: view, ...(loop && { Loop: loop }) });

  function setPath(text: string, mayReplace: boolean) {
    setTyped(text);
    setTypedFor(extension);
    setReplace(mayReplace);
  }
  // The system's dialog has asked before it names a file that exists.
  const choose = () =>
    void desktop
      ?.chooseOutput(path)
      .then((chosen) => chosen !== null && setPath(chosen, chosen.endsWith(extension)), reportFailure);
  const mayReplace = replace && typedFor === extension;
  const run = () =>
    closeOnceUnderWay(
      write({ path: path.trim(), replace: mayReplace, range: ranges.find(([name]) => name === rangeName)?.[1] }),
    );

  return (
    <ToolForm actions={{ Export: run }} isReady={isReady && path.trim() !== ''}>
      {children}
      <label className="field">
        Range
        <select value={rangeName} onChange={(event) => setRangeName(event.target.value)}>
          <option value="all">All of {timeline.title}</option>
          {ranges.map(([name, { from, to }]) => (
            <option key={name} value={name}>
              {name}: {format(from, 3)} to {format(to, 3)}
            </option>
          ))}
        </select>
      </label>
      <div className="row path-field">
        <label className="field grow">
          Into the file
          <input value={path} spellCheck={false} onChange={(event) => setPath(event.target.value, false)} />
        </label>
        {desktop && (
          <button type="button" onClick={choose}>
            Choose…
          </button>
        )}
      </div>
      <Check label="Replace the file" checked={mayReplace} set={(checked) => setPath(path, checked)} />
    </ToolForm>
  );
}

/** What exports of values and of frames share: the range, and the file. */
export function ExportForm(props: ExportFormProps) {
  const timeline = useStatus((status) => status.timeline);
  return timeline ? (
    <Form timeline={timeline} {...props} />
  ) : (
    <p className="muted">There is nothing to export. Open a log, or add a link.</p>
  );
}
