/** Up to here, looking through a list is quicker than keeping a map. */
const FEW = 12;

/** Whole numbers without repeats, in the order of their first coming. None may be 2^31 or more from the first. */
export class Distinct {
  readonly values: number[] = [];
  /** Keyed by the distance from the first value, since a map of small numbers is many times faster. */
  private indexes: Map<number, number> | undefined;

  /** Gives the value's place in `values`, which is the last if it is new. */
  add(value: number): number {
    const { values, indexes } = this;
    const known = indexes ? (indexes.get((value - values[0]) | 0) ?? -1) : values.indexOf(value);
    if (known >= 0) return known;
    const index = values.push(value) - 1;
    if (indexes) indexes.set((value - values[0]) | 0, index);
    else if (index === FEW) this.indexes = new Map(values.map((each, at) => [(each - values[0]) | 0, at]));
    return index;
  }

  /** Forgets all but the first `count`. */
  truncate(count: number): void {
    const { values } = this;
    if (count <= FEW) this.indexes = undefined;
    for (let at = count; at < values.length; at++) this.indexes?.delete((values[at] - values[0]) | 0);
    values.length = count;
  }
}
