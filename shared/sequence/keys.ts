/** Whether frames with these keys of `Outgoing` undo each other. A raw frame names no page, so it stands for all of its ID. */
export function keysClash(a: string, b: string): boolean {
  return a === b || a.startsWith(`${b}/`) || b.startsWith(`${a}/`);
}
