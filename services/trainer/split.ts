import { InputError } from '../../lib/support/errors.js';
import { daysOf } from '../../lib/ml/models/dates.js';
import { columnOf, groupsOf, type Frame } from '../../lib/ml/models/frame.js';
import { likeliest } from '../../lib/ml/models/predictor.js';
import { draw, range, rowsWhere } from '../../lib/ml/trees/random.js';
import { countClasses, type Labels } from './labels.js';
import type { Recipe } from './recipe-schema.js';

export const USUAL_SHARE = 0.2;

/** Rows to learn from, and rows held out to judge on. */
export interface Cut {
  fit: Int32Array;
  held: Int32Array;
}

/** `size` is a number of items or, below 1, a share. They keep their order. */
export function sampleOf(count: number, size: number | undefined, seed: number): Int32Array {
  if (size === undefined) return range(count);
  return draw(count, size < 1 ? Math.max(1, Math.round(size * count)) : Math.floor(size), seed).sort();
}

/**
 * Gives each group a place from 0 to 1, so that any stretch holds about its share of every class. A group counts
 * for the class of which it holds the largest share, and each class's groups are spread by their rows of it.
 */
function stratifiedPlaces(ids: Int32Array, order: Int32Array, { classes, targets }: Labels): Float64Array {
  if (!classes) throw new InputError('split.stratify needs a label with classes.');
  const width = classes.length;
  const totals = countClasses(targets, width);
  const counts = new Int32Array(order.length * width);
  ids.forEach((id, row) => counts[id * width + targets[row]]++);
  const strata = likeliest({
    width,
    values: Float64Array.from(counts, (count, at) => count / (totals[at % width] || 1)),
  });
  const sizeOf = (id: number): number => counts[id * width + strata[id]];
  const sizes = classes.map(() => 0);
  const middles = new Float64Array(order.length);
  for (const id of order) middles[id] = (sizes[strata[id]] += sizeOf(id)) - sizeOf(id) / 2;
  return middles.map((middle, id) => middle / sizes[strata[id]]);
}

/** Cuts rows at random, by group, by time, or by the time at which each group starts. */
export class Splitter {
  /** Every cut is a stretch of this order. Rows of one group, or of one time, have one place. */
  private readonly places: Float64Array;
  private readonly times?: Float64Array;
  private readonly testFrom?: number;

  constructor(
    private readonly split: NonNullable<Recipe['split']>,
    frame: Frame,
    seed: number,
    labels: Labels,
  ) {
    const { time, stratify, group, testFrom, gapDays } = split;
    const groups = group && groupsOf(group.map((name) => frame.column(name)));
    const ids = groups?.ids ?? range(frame.rows);
    const count = groups?.keys.length ?? frame.rows;
    let placeOfGroup: ArrayLike<number>;
    if (time === undefined) {
      const order = draw(count, count, seed);
      placeOfGroup = stratify ? stratifiedPlaces(ids, order, labels) : order;
    } else {
      // Any rising number can order rows. Only a comparison with a date or with days needs its unit.
      const column = frame.column(time);
      const isDate = column.texts !== undefined || typeof testFrom === 'string' || !!gapDays;
      const times = (this.times = isDate ? daysOf(column, time) : column.numbers);
      if (times.some(Number.isNaN))
        throw new InputError(`The split needs a time in every row, but ${time} has gaps.`);
      if (testFrom !== undefined)
        this.testFrom = isDate
          ? daysOf(
              columnOf(1, () => testFrom),
              'split.testFrom',
            )[0]
          : Number(testFrom);
      const starts = new Float64Array(count).fill(Infinity);
      ids.forEach((id, row) => (starts[id] = Math.min(starts[id], times[row])));
      placeOfGroup = starts;
    }
    this.places = new Float64Array(frame.rows).map((_, row) => placeOfGroup[ids[row]]);
  }

  test(rows: Int32Array): Cut {
    const [from] =
      this.testFrom === undefined
        ? this.borders(rows, [1 - (this.split.test ?? USUAL_SHARE)])
        : [this.testFrom];
    return this.cut(rows, from, Infinity, 'test');
  }

  /** One cut, or with `folds` several that hold out each row once. */
  validation(rows: Int32Array): Cut[] {
    const { folds, validation = USUAL_SHARE } = this.split;
    const shares = Array.from({ length: (folds ?? 2) - 1 }, (_, fold) =>
      folds ? (fold + 1) / folds : 1 - validation,
    );
    const borders = [...(folds ? [-Infinity] : []), ...new Set(this.borders(rows, shares)), Infinity];
    return borders.slice(1).map((to, index) => this.cut(rows, borders[index], to, 'validation'));
  }

  /** The places that have about these shares of the rows before them, and never none. */
  private borders(rows: Int32Array, shares: number[]): number[] {
    const sorted = new Float64Array(rows.length).map((_, index) => this.places[rows[index]]).sort();
    const second = sorted.find((place) => place > sorted[0]) ?? sorted[0];
    return shares.map((share) =>
      Math.max(second, sorted[Math.min(rows.length - 1, Math.round(share * rows.length))]),
    );
  }

  private cut(rows: Int32Array, from: number, to: number, purpose: string): Cut {
    const { places, times, split } = this;
    const gap = split.gapDays ?? 0;
    const held = rowsWhere(rows, (row) => places[row] >= from && places[row] < to);
    // A group that starts early may go on into the held-out time. Its later rows belong to neither side.
    const fit = rowsWhere(rows, (row) =>
      times ? times[row] < from - gap || places[row] >= to + gap : places[row] < from || places[row] >= to,
    );
    if (fit.length > 0 && held.length > 0) return { fit, held };
    const by = [split.time, ...(split.group ?? [])].filter(Boolean).join(', ');
    throw new InputError(
      `Splitting ${rows.length} rows${by && ` by ${by}`} leaves no ${fit.length === 0 ? 'training' : purpose} rows. ` +
        'Bring more data, or change split in the recipe.',
    );
  }
}
