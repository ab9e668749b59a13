import { SECOND } from '../state/time-range';

/** As `12:41.250`, with hours if there are any. */
export function formatTime(microseconds: number, decimals = 0): string {
  const whole = Math.round(Math.abs(microseconds));
  const seconds = Math.floor(whole / SECOND);
  const pad = (value: number, digits = 2) => String(value).padStart(digits, '0');
  const minutes = Math.floor(seconds / 60);
  const head = minutes < 60 ? minutes : `${Math.floor(minutes / 60)}:${pad(minutes % 60)}`;
  const fraction = decimals ? `.${pad(whole % SECOND, 6).slice(0, decimals)}` : '';
  return `${microseconds < 0 ? '-' : ''}${head}:${pad(seconds % 60)}${fraction}`;
}

export function formatCount(count: number): string {
  return Math.round(count).toLocaleString('en-US');
}

export function formatSize(bytes: number): string {
  if (bytes < 1e6) return `${Math.round(bytes / 1e3)} kB`;
  return bytes < 1e9 ? `${(bytes / 1e6).toFixed(1)} MB` : `${(bytes / 1e9).toFixed(2)} GB`;
}

export function fileName(path: string): string {
  return path.split(/[/\\]/).findLast(Boolean) ?? path;
}
