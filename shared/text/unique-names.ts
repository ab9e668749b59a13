/** The names, where each that repeats has `_` and its `suffix` added until it is like no other. */
export function uniqueNames(
  names: readonly string[],
  suffix: (index: number) => string | undefined,
): readonly string[] {
  if (new Set(names).size === names.length) return names;
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return names.map((name, index) => {
    const addition = counts.get(name)! > 1 ? suffix(index) : undefined;
    if (addition === undefined) return name;
    while (counts.has(name)) name += `_${addition}`;
    counts.set(name, 1);
    return name;
  });
}
