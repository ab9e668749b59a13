import { desktop } from '../state/carrier';

/** Keeps a browser's screen on; the desktop app asks the system itself. Returns how to stop. */
export function stayAwake(): (() => void) | undefined {
  if (desktop || !('wakeLock' in navigator)) return undefined;
  let lock: Promise<WakeLockSentinel | undefined> | undefined;
  // A browser drops the lock while the page is hidden, and may refuse it on a low battery.
  const ask = () => (lock = navigator.wakeLock.request('screen').catch(() => undefined));
  void ask();
  const askAgain = () => void (document.hidden || ask());
  document.addEventListener('visibilitychange', askAgain);
  return () => {
    document.removeEventListener('visibilitychange', askAgain);
    void lock?.then((held) => held?.release());
  };
}
