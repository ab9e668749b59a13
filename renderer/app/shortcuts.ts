import { COMMANDS, type Command } from '../../shared/api/commands';
import { desktop } from '../state/carrier';
import { togglePlaying } from '../state/cursor';
import { showDialog, useDialog } from '../state/dialogs';
import { act } from '../state/failures';
import { followUserActions, isTextField } from '../state/user-actions';
import { switchTab } from '../state/workspace';
import { runCommand } from './commands';
import { keepUndoInItsField } from './text-undo';

/** In a menu, typing goes to the item that starts with those letters. */
const TAKES_TEXT = 'input:not([type="range"]), select, textarea, [role="dialog"], [role="menu"]';

const BY_KEYS = new Map(
  (Object.keys(COMMANDS) as Command[]).flatMap(
    (command) => COMMANDS[command].keys?.map((keys) => [keys, command]) ?? [],
  ),
);

/** As the table of commands spells it. Shift is part of a sign such as `?`. */
function keysOf({ key, ctrlKey, metaKey, shiftKey }: KeyboardEvent): string {
  const hasCtrl = ctrlKey || metaKey;
  const hasShift = shiftKey && (hasCtrl || key.length > 1);
  return `${hasCtrl ? 'Ctrl+' : ''}${hasShift ? 'Shift+' : ''}${key.length === 1 ? key.toUpperCase() : key}`;
}

function isTyping({ target }: KeyboardEvent): boolean {
  return target instanceof Element && target.closest(TAKES_TEXT) !== null;
}

function isPlayKey(event: KeyboardEvent): boolean {
  return event.key === ' ' && !isTyping(event);
}

function runShortcut(event: KeyboardEvent): void {
  const keys = keysOf(event);
  if (event.altKey || (keys.length === 1 && isTyping(event))) return;
  if (/^[1-9]$/.test(keys) && !event.repeat) return switchTab(Number(keys) - 1);
  const command = BY_KEYS.get(keys);
  const isUndoKey = command === 'undo' || command === 'redo';
  if (!command || (isUndoKey && isTextField(event.target))) return;
  event.preventDefault();
  // A dialog hides what would be undone.
  if (isUndoKey && useDialog.getState().open) return;
  if (COMMANDS[command].repeats ?? !event.repeat) runCommand(command);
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
  keepUndoInItsField();
  followUserActions();
  desktop?.onCommand(runCommand);
  addEventListener('keydown', onKeyDown, { capture: true });
  addEventListener('keyup', onKeyUp, { capture: true });
}
