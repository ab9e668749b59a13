import type { Reading } from '../../shared/api/results';

export function formatCount(count: number): string {
  return Math.round(count).toLocaleString('en-US');
}

export function formatPerSecond(rate: number | null): string {
  return rate === null ? '–' : `${rate < 10 ? rate.toFixed(1) : formatCount(rate)}/s`;
}

export function fileName(path: string): string {
  return path.split(/[/\\]/).findLast(Boolean) ?? path;
}

/** The last levels of a series' path, or a math channel's name. */
export function shortName(id: string, levels = 2): string {
  return id
    .replace(/^Math\//, '')
    .split('/')
    .slice(-levels)
    .join('/');
}

/** Such a name says enough by itself, and leaves no room for its folder. */
const MIN_LENGTH_WITHOUT_FOLDER = 12;

/** The short name of each series, with as many more levels as it takes to differ from the others. */
export function shortNames(ids: readonly string[]): string[] {
  return ids.map((id) => {
    let levels = shortName(id, 1).length >= MIN_LENGTH_WITHOUT_FOLDER ? 1 : 2;
    const isTaken = (name: string) => ids.some((other) => other !== id && `/${other}`.endsWith(`/${name}`));
    while (levels < id.split('/').length && isTaken(shortName(id, levels))) levels++;
    return shortName(id, levels);
  });
}

export function withUnit(text: string, unit: string | undefined): string {
  return unit ? `${text} (${unit})` : text;
}

/** Of the two as they are shown, so that it adds up on screen. */
export function formatDifference(from: Reading, to: Reading): string {
  const [change, texts] = [Number(to.text) - Number(from.text), [from.text, to.text]];
  if (Number.isNaN(change)) return '–';
  if (texts.some((text) => text.includes('e'))) return change.toPrecision(4);
  return change.toFixed(Math.max(...texts.map((text) => text.split('.')[1]?.length ?? 0)));
}
