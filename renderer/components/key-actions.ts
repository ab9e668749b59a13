import type { KeyboardEvent } from 'react';

/** Runs the action of the key that was pressed, if it has one, in place of what the browser would do. */
export function runKeyAction(event: KeyboardEvent, actions: Partial<Record<string, () => void>>): void {
  const action = actions[event.key];
  if (!action) return;
  event.preventDefault();
  action();
}
