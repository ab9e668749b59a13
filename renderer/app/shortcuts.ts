import { togglePlaying } from '../state/cursor';
import { showDialog } from '../state/dialogs';
import { act } from '../state/failures';

const TAKES_SPACE = 'input:not([type="range"]), select, [role="dialog"], [role="dialog"] *';

function isPlayKey({ key, target }: KeyboardEvent): boolean {
  return key === ' ' && !(target instanceof Element && target.matches(TAKES_SPACE));
}

function onKeyDown(event: KeyboardEvent): void {
  if (event.key === 'Escape') {
    act('stopAll', {});
    showDialog(null);
  } else if (isPlayKey(event)) {
    event.preventDefault();
    if (!event.repeat) togglePlaying();
  } else if (event.key === 'Enter' && event.repeat) {
    // A held key must not send or arm again and again.
    event.preventDefault();
  }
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
