// A pass never changes once it is made, and a fire's next list of passes is mostly its last with a few more at the
// end. So what was worked out from the last list is kept, and only the difference is taken back and added.
import { Distinct } from '../../lib/support/distinct.js';
import type { FirePass } from './record.js';

/** Values that are kept up over a list of passes. */
export interface Running {
  add(pass: FirePass): void;
  /** Exactly undoes the last `add`, which was of this pass. */
  takeBack(pass: FirePass): void;
}

/** With fewer cells in all its passes, a fire is quicker to go over than to remember. */
const LEAST_CELLS = 24;

/**
 * Gives the function that brings values up to a list of at least one pass. They last as long as its first pass
 * does, and hold until the next call, so they must be read at once.
 */
export function running<Values extends Running>(
  create: () => Values,
): (passes: readonly FirePass[]) => Values {
  const kept = new WeakMap<FirePass, { values: Values; taken: FirePass[] }>();
  return (passes) => {
    const last = kept.get(passes[0]);
    if (!last) {
      const values = create();
      let cells = 0;
      for (const pass of passes) {
        values.add(pass);
        cells += pass.cells.length;
      }
      if (cells >= LEAST_CELLS) kept.set(passes[0], { values, taken: passes.slice() });
      return values;
    }
    const { values, taken } = last;
    const most = Math.min(taken.length, passes.length);
    let shared = 1;
    // `===` would load each pass from memory, to rule out strings and numbers.
    while (shared < most && Object.is(taken[shared], passes[shared])) shared++;
    while (taken.length > shared) values.takeBack(taken.pop() as FirePass);
    for (let at = shared; at < passes.length; at++) values.add((taken[at] = passes[at]));
    return values;
  };
}

/** The distinct cells of passes, in the order in which they were first seen. */
export class Trail implements Running {
  /** How many cells were known after each pass. */
  readonly counts: number[] = [];
  private readonly distinct = new Distinct();
  private worked: Map<unknown, unknown> | undefined;

  get cells(): readonly number[] {
    return this.distinct.values;
  }

  add({ cells }: FirePass): void {
    const before = this.cells.length;
    for (let at = 0; at < cells.length; at++) this.distinct.add(cells[at]);
    if (this.cells.length > before) this.worked = undefined;
    this.counts.push(this.cells.length);
  }

  takeBack(): void {
    this.counts.pop();
    const count = this.counts.at(-1) ?? 0;
    if (this.cells.length > count) this.worked = undefined;
    this.distinct.truncate(count);
  }

  /** What `work` makes of the cells, worked out again only once they have changed. `key` tells its variants apart. */
  once<Result>(work: (cells: readonly number[]) => Result, key: unknown = work): Result {
    if (this.counts.length < 2) return work(this.cells);
    if (!(this.worked ??= new Map()).has(key)) this.worked.set(key, work(this.cells));
    return this.worked.get(key) as Result;
  }
}

/** Each user needs its own, as two lists that start alike and go on differently would keep undoing each other. */
export const trails = (): ((passes: readonly FirePass[]) => Trail) => running(() => new Trail());
