/** Timers count whole milliseconds, and so fire up to this much off their time. */
const TIMER_ERROR_MS = 1.5;

const nothingToWaitFor = new Int32Array(new SharedArrayBuffer(4));

/** Calls `act` at a time of `performance.now()`. It wakes early, and holds up the thread for the rest: 3 ms at most. */
export function atDeadline(deadline: number, act: () => void): NodeJS.Timeout {
  const wake = (): void => {
    const rest = deadline - performance.now();
    if (rest > 0) Atomics.wait(nothingToWaitFor, 0, 0, Math.min(rest, 2 * TIMER_ERROR_MS));
    act();
  };
  return setTimeout(wake, Math.max(0, Math.round(deadline - performance.now() - TIMER_ERROR_MS)));
}
