/** Of one fire in one answer. GOES alone gives a fire 576 a day, and a flare burns for years. */
export const MAX_PASSES = 10_000;

/** At most `most` of the items, in their order: those of lower rank first, and of the last rank an even spread. */
export function thinned<Item>(
  items: readonly Item[],
  rankOf: (item: Item, index: number) => number,
  most = MAX_PASSES,
): Item[] {
  if (items.length <= most) return [...items];
  const ranks = items.map(rankOf);
  const kept = new Set<number>();
  for (const rank of [...new Set(ranks)].sort((a, b) => a - b)) {
    const places = [...ranks.keys()].filter((index) => ranks[index] === rank);
    const count = Math.min(places.length, most - kept.size);
    for (let taken = 0; taken < count; taken++) kept.add(places[Math.floor((taken * places.length) / count)]);
  }
  return items.filter((_, index) => kept.has(index));
}

/** The ends of a fire's life first, then the polar passes, which draw it. */
export const passRank =
  (count: number) =>
  ({ satellite }: { satellite: string }, index: number): number =>
    index === 0 || index === count - 1 ? 0 : satellite.startsWith('GOES') ? 2 : 1;
