import { X } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import { showDialog } from '../state/dialogs';
import { IconButton } from './IconButton';

/** Not a native modal, which would put Stop all and Disarm out of reach. */
export function Dialog({ title, children }: { title: string; children: ReactNode }) {
  const dialog = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const opener = document.activeElement;
    (dialog.current?.querySelector<HTMLElement>('[data-first]') ?? dialog.current)?.focus();
    return () => {
      if (opener instanceof HTMLElement) opener.focus();
    };
  }, []);

  return (
    <div className="backdrop">
      <div ref={dialog} className="dialog" role="dialog" aria-label={title} tabIndex={-1}>
        <header>
          <h2>{title}</h2>
          <IconButton icon={X} label="Close" onClick={() => showDialog(null)} />
        </header>
        {children}
      </div>
    </div>
  );
}
