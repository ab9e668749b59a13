import { useState, type ReactNode } from 'react';
import { Check } from '../../components/Check';
import { desktop } from '../../state/carrier';
import { closeOnceUnderWay } from '../../state/dialogs';
import { reportFailure } from '../../state/failures';
import { ToolForm } from './ToolForm';

interface OutputFormProps {
  action: string;
  /** The suggested file, without its extension. */
  stem: string;
  extension: string;
  isReady?: boolean;
  write: (to: { path: string; replace: boolean }) => Promise<void>;
  children: ReactNode;
}

/** A form that writes one file. */
export function OutputForm({ action, stem, extension, isReady = true, write, children }: OutputFormProps) {
  const [typed, setTyped] = useState(stem + extension);
  const [typedFor, setTypedFor] = useState(extension);
  const [replace, setReplace] = useState(false);
  const path = typed.endsWith(typedFor) ? typed.slice(0, -typedFor.length) + extension : typed;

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
  const run = () => closeOnceUnderWay(write({ path: path.trim(), replace: mayReplace }));

  return (
    <ToolForm actions={{ [action]: run }} isReady={isReady && path.trim() !== ''}>
      {children}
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
