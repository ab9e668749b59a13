import { addMarker } from '../state/annotations';
import { setLoopEnd, toggleLoop, togglePlaying } from '../state/cursor';
import { showDialog, useDialog } from '../state/dialogs';
import { act } from '../state/failures';
import { findNext, stepByFrame } from '../state/find';

const TAKES_TEXT = 'input:not([type="range"]), select, textarea, [role="dialog"], [role="dialog"] *';

/** Those with a prefix, and F3, also work while text is typed. */
const SHORTCUTS: Partial<Record<string, { run: (event: KeyboardEvent) => void; repeats?: boolean }>> = {
  m: { run: addMarker },
  'ctrl+m': { run: addMarker },
  l: { run: toggleLoop },
  i: { run: () => setLoopEnd('from') },
  o: { run: () => setLoopEnd('to') },
  ',': { run: () => stepByFrame(true), repeats: true },
  '.': { run: () => stepByFrame(false), repeats: true },
  'ctrl+f': { run: () => document.querySelector<HTMLInputElement>('#find')?.select() },
  f3: { run: ({ shiftKey }) => findNext(shiftKey) },
};

function isTyping({ target }: KeyboardEvent): boolean {
  return target instanceof Element && target.matches(TAKES_TEXT);
}

function isPlayKey(event: KeyboardEvent): boolean {
  return event.key === ' ' && !isTyping(event);
}

function runShortcut(event: KeyboardEvent): void {
  const name = (event.ctrlKey || event.metaKey ? 'ctrl+' : '') + event.key.toLowerCase();
  const shortcut = SHORTCUTS[name];
  if (!shortcut || event.altKey || (name.length === 1 && isTyping(event))) return;
  event.preventDefault();
  if (shortcut.repeats || !event.repeat) shortcut.run(event);
}

function onKeyDown(event: KeyboardEvent): void {
  if (event.key === 'Escape') {
    act('stopAll', {});
    // Leaving a note saves it.
    if (useDialog.getState().open && event.target instanceof HTMLElement) event.target.blur();
    showDialog(null);
  } else if (isPlayKey(event)) {
    event.preventDefault();
    if (!event.repeat) togglePlaying();
  } else if (event.key === 'Enter' && event.repeat) {
    // A held key must not send or arm again and again.
    event.preventDefault();
  } else runShortcut(event);
}

function onKeyUp(event: KeyboardEvent): void {
  // An open dropdown keeps the press to itself, and lets only the release through.
  if (event.key === 'Escape') act('stopAll', {});
  // A focused button is pressed when Space comes up, and that button may be Arm or Send.
  else if (isPlayKey(event)) event.preventDefault();
}

export function listenForShortcuts(): void {
  addEventListener('keydown', onKeyDown, { capture: true });
  addEventListener('keyup', onKeyUp, { capture: true });
}
