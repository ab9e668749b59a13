/** The index of the first item that `isReached`, or the length. All later items must be reached too. */
export function firstIndex<Item>(items: readonly Item[], isReached: (item: Item) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isReached(items[middle]!)) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function mix(from: number, to: number, fraction: number): number {
  return from + (to - from) * fraction;
}

/** The `wanted` field where the rising field `known` has a value. Beyond the ends it is that of the end. */
export function interpolate<Key extends string>(
  points: readonly Readonly<Record<NoInfer<Key>, number>>[],
  known: Key,
  value: number,
  wanted: Key,
): number {
  const index = firstIndex(points, (point) => point[known] >= value);
  const before = points[index - 1];
  const after = points[index];
  if (!before || !after) return (before ?? after)?.[wanted] ?? NaN;
  return mix(before[wanted], after[wanted], (value - before[known]) / (after[known] - before[known]));
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}
