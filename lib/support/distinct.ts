/** Up to here, looking through a list is quicker than keeping a table. */
const FEW = 12;

const GOLDEN = 0x9e3779b1 | 0;

/** Whole numbers without repeats, in the order of their first coming. */
export class Distinct {
  readonly values: number[] = [];
  /** Open addressing, at most half full: a place in `values` plus one, or 0 where free. A `Map` is far slower. */
  private slots: Int32Array | undefined;

  /** Gives the value's place in `values`, which is the last if it is new. */
  add(value: number): number {
    const { values, slots } = this;
    const slot = slots ? this.slotOf(slots, value) : 0;
    const known = slots ? slots[slot] - 1 : values.indexOf(value);
    if (known >= 0) return known;
    const count = values.push(value);
    if (slots && 2 * count <= slots.length) slots[slot] = count;
    else if (count > FEW) this.spread(2 ** (34 - Math.clz32(count)));
    return count - 1;
  }

  /** Forgets all but the first `count`. */
  truncate(count: number): void {
    const { values, slots } = this;
    // Taken out in the reverse of their order, they leave no gap on the way to any other.
    for (; values.length > count; values.pop())
      if (slots) slots[this.slotOf(slots, values[values.length - 1])] = 0;
  }

  /** Where the value is, or would go. */
  private slotOf(slots: Int32Array, value: number): number {
    const mask = slots.length - 1;
    let slot = Math.imul(value, GOLDEN) >>> Math.clz32(mask);
    while (slots[slot] !== 0 && this.values[slots[slot] - 1] !== value) slot = (slot + 1) & mask;
    return slot;
  }

  private spread(size: number): void {
    const slots = (this.slots = new Int32Array(size));
    for (let at = 0; at < this.values.length; at++) slots[this.slotOf(slots, this.values[at])] = at + 1;
  }
}
