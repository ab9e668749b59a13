export const SECOND = 1e6;

const pad = (value: number, digits = 2) => String(value).padStart(digits, '0');

const fractionOf = (whole: number, decimals: number) =>
  decimals ? `.${pad(whole % SECOND, 6).slice(0, decimals)}` : '';

/** As `12:41.250`, with hours if there are any. */
export function formatTime(microseconds: number, decimals = 0): string {
  const whole = Math.round(Math.abs(microseconds));
  const seconds = Math.floor(whole / SECOND);
  const minutes = Math.floor(seconds / 60);
  const head = minutes < 60 ? minutes : `${Math.floor(minutes / 60)}:${pad(minutes % 60)}`;
  return `${microseconds < 0 ? '-' : ''}${head}:${pad(seconds % 60)}${fractionOf(whole, decimals)}`;
}

/** Microseconds as seconds with six decimals, without the rounding of a float. */
export function formatSeconds(micros: number): string {
  const size = Math.abs(micros);
  return `${micros < 0 ? '-' : ''}${Math.floor(size / 1e6)}.${String(size % 1e6).padStart(6, '0')}`;
}

/** A Unix time as this computer's time of day: `14:03:41.250`. */
function formatClock(microseconds: number, decimals: number): string {
  const whole = Math.round(microseconds);
  const date = new Date(Math.floor(whole / SECOND) * 1000);
  return `${pad(date.getHours())}:${pad(date.getMinutes())}:${pad(date.getSeconds())}${fractionOf(whole, decimals)}`;
}

/** As a clock time if there is a `clockEpoch`, else as elapsed time. */
export function formatOnTimeline(clockEpoch: number | null, time: number, decimals = 0): string {
  return clockEpoch === null ? formatTime(time, decimals) : formatClock(clockEpoch + time, decimals);
}

/** As `2026-05-14 14:03`. */
export function formatDate(microseconds: number): string {
  const date = new Date(microseconds / 1000);
  return `${date.getFullYear()}-${pad(date.getMonth() + 1)}-${pad(date.getDate())} ${pad(date.getHours())}:${pad(date.getMinutes())}`;
}

/** Steps between the ticks of a time axis. */
export const TIME_STEPS = [0.0001, 0.001, 0.01, 0.1]
  .flatMap((step) => [step, step * 2, step * 5])
  .concat(1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21_600, 86_400)
  .map((seconds) => Math.round(seconds * SECOND));

export function decimalsOfStep(step: number): number {
  return Math.max(0, Math.min(6, Math.ceil(Math.log10(SECOND / step))));
}
