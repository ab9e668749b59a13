/** Those whose text holds every word of `search`, in any case. */
export function holdingWords<Item>(items: readonly Item[], search: string, textOf: (item: Item) => string): Item[] {
  const words = search.toLowerCase().split(/\s+/);
  return items.filter((item) => words.every((word) => textOf(item).toLowerCase().includes(word)));
}
