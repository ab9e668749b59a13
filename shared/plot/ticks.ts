/** The least of 1, 2, 5, 10, 20 and so on that is no smaller than `rough`. */
export function roundStep(rough: number): number {
  const power = Math.floor(Math.log10(rough));
  return [1, 2, 5, 10].map((digit) => Number(`${digit}e${power}`)).find((step) => step >= rough) ?? rough;
}

const MAX_LABEL_LENGTH = 9;
/** With so many parts, the first and the last tick lie over half of the range apart. */
const PARTS_OF_SMALL_SCALE = 8;

function roundValues(min: number, max: number, parts: number): number[] {
  const step = roundStep((max - min) / Math.max(1, parts));
  const first = Math.ceil(min / step);
  const count = Math.floor(max / step) - first + 1;
  return Array.from({ length: count > 0 && count < 1000 ? count : 0 }, (_, tick) => (first + tick) * step);
}

/** At most about `most` round values between two. There are two at least, since one does not show a scale. */
export function ticksBetween(min: number, max: number, most: number): number[] {
  const ticks = roundValues(min, max, most);
  if (ticks.length >= 2) return ticks;
  const finer = roundValues(min, max, PARTS_OF_SMALL_SCALE);
  return finer.length >= 2 ? [finer[0]!, finer.at(-1)!] : finer;
}

/** Without the noise of its last binary digits. */
export function formatTick(value: number): string {
  const text = String(Number(value.toPrecision(8)));
  return text.length > MAX_LABEL_LENGTH ? value.toExponential(2) : text;
}

/** Where the short forms would be wrong, as for GPS positions, the labels are the last digits. Round ones past `wantedLength` get an exponent. */
export function formatTicks(ticks: readonly number[], wantedLength = MAX_LABEL_LENGTH): string[] {
  const tolerance = Math.abs((ticks[1] ?? Infinity) - ticks[0]!) / 1000;
  const isExact = (tick: number, shown: number): boolean => Math.abs(shown - tick) <= tolerance;
  const labels = ticks.map(formatTick);
  const fits = labels.every(({ length }) => length <= wantedLength);
  if (ticks.length < 2 || (fits && ticks.every((tick, index) => isExact(tick, Number(labels[index]))))) return labels;
  let power = Math.ceil(Math.log10(1000 * tolerance));
  const isLastDigit = (): boolean => ticks.every((tick) => isExact(tick, Math.round(tick / 10 ** power) * 10 ** power));
  while (!isLastDigit() && 10 ** power > tolerance) power--;
  return ticks.map((tick) => {
    const text =
      power > 1 && tick !== 0
        ? `${Math.round(tick / 10 ** power)}e${power}`
        : tick.toFixed(Math.min(100, Math.max(0, -power)));
    return text.length > MAX_LABEL_LENGTH ? `…${text.slice(2 - MAX_LABEL_LENGTH)}` : text;
  });
}

/** What an axis shows: the values with a margin, but for an end that is `fixed`. */
export function axisRange(
  columns: readonly ArrayLike<number>[],
  fixed: { min?: number; max?: number } = {},
): [min: number, max: number] {
  let [lowest, highest] = [Infinity, -Infinity];
  for (const column of columns) {
    for (let index = 0; index < column.length; index++) {
      if (column[index]! < lowest) lowest = column[index]!;
      if (column[index]! > highest) highest = column[index]!;
    }
  }
  const margin = (highest - lowest || Math.abs(highest) || 1) * 0.08;
  const automatic = lowest > highest ? [0, 1] : [lowest - margin, highest + margin];
  const { min = automatic[0]!, max = automatic[1]! } = fixed;
  if (min < max) return [min, max];
  return fixed.min === undefined ? [max - 1, max] : [min, min + 1];
}
