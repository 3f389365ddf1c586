/** The first index of an ascending list whose value is not below `value`; its length if there is none. */
export function firstAtLeast<Value extends string | number>(sorted: ArrayLike<Value>, value: Value): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Orders text by code unit, the same in every locale. */
export const compareText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

/** Joins two sorted lists into a new one. Two items that compare equal become `combine` of both. */
export function mergeSorted<Item>(
  a: readonly Item[],
  b: readonly Item[],
  compare: (a: Item, b: Item) => number,
  combine: (a: Item, b: Item) => Item,
): Item[] {
  // New items mostly belong at the end.
  let inA = a.length;
  while (inA > 0 && b.length > 0 && compare(a[inA - 1], b[0]) >= 0) inA--;
  const merged = a.slice(0, inA);
  let inB = 0;
  while (inA < a.length || inB < b.length) {
    const order = inA === a.length ? 1 : inB === b.length ? -1 : compare(a[inA], b[inB]);
    merged.push(order < 0 ? a[inA++] : order > 0 ? b[inB++] : combine(a[inA++], b[inB++]));
  }
  return merged;
}
