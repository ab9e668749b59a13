import { Presets, SingleBar } from 'cli-progress';

/** A job that ends sooner shows none. */
const PATIENCE_MS = 500;

const onOneLine = (format: string): SingleBar =>
  new SingleBar(
    { format, stream: process.stderr, clearOnComplete: true, linewrap: true, barsize: 30 },
    Presets.shades_classic,
  );

let shown: SingleBar | undefined;
let quietUntil = PATIENCE_MS;

function show(format: string, value: number, text?: string): void {
  if (!process.stderr.isTTY || performance.now() < quietUntil) return;
  if (shown) return shown.update(value, { text });
  shown = onOneLine(format);
  shown.start(1, value, { text });
}

/** On a terminal only. `fraction` runs from 0 to 1, and stays 0 for input of unknown length. */
export function showProgress(fraction: number): void {
  if (fraction > 0) show('{bar} {percentage} %', fraction);
}

/** For a job that has no known end. */
export function showStatus(text: string): void {
  show('{text}', 0, text);
}

/** Frees the line for other text. Progress comes back after `pauseMs`. */
export function hideProgress(pauseMs = PATIENCE_MS): void {
  shown?.stop();
  shown = undefined;
  quietUntil = Math.max(quietUntil, performance.now() + pauseMs);
}

process.on('exit', () => hideProgress());
