import { binnedRows, partition, ruleOf, startOfFeature, type Binned } from './bins.js';
import { drawInto, range, type Random } from './random.js';
import { addLeaf, addSplit, emptyTree, type GrownTree, type Hook } from './tree.js';

export interface ImpurityTreeSettings {
  maxDepth: number;
  minLeafRows: number;
  featuresPerSplit: number;
}

/** Rows by number: all of a table's, or a copy of a node's. */
interface Table {
  binned: Binned;
  targets: Float64Array;
  weights: Float64Array;
}

interface Node {
  table: Table;
  rows: Int32Array;
  depth: number;
  hook: Hook;
}

// Once a node's rows lie this thinly in a table too large for the processor's cache, most reads miss the
// cache. A copy of them costs about as much as one split, and serves all the splits below.
const THIN = 8;
const CACHED_ROWS = 16_384;

const BLOCK = 1024;
const BINS = new Uint8Array(BLOCK);
const COUNTS = new Int32Array(256);

// A loop that only loads lets the processor wait for many cache misses at once.
function gatherBins(bytes: Uint8Array, start: number, rows: Int32Array, first: number, count: number): void {
  for (let index = 0; index < count; index++) BINS[index] = bytes[start + (rows[first + index] << 2)];
}

/**
 * Grows CART trees depth first. Gini impurity and squared error fall by the same formula, the sum of squared
 * totals over the weight, where the totals are each class's weight or the weighted sum of the targets.
 */
export class ImpurityTreeGrower {
  /** The totals of a bin or a node: one a class and then the weight, or the targets' and then the weight. */
  private readonly width: number;
  private readonly histogram: Float64Array;
  private readonly totals: Float64Array;
  private readonly left: Float64Array;
  // For the node's rows in order: the total to which each adds, what it adds, and its weight.
  private readonly slots: Int32Array;
  private readonly amounts: Float64Array;
  private readonly rowWeights: Float64Array;
  private readonly spare: Int32Array;
  private readonly best = { feature: -1, bin: 0, missingLeft: false, score: 0 };
  /** What regression targets are measured from, so that a large common offset costs no precision. */
  private origin = 0;

  constructor(
    private readonly binned: Binned,
    private readonly targets: Float64Array,
    private readonly classCount: number,
    private readonly settings: ImpurityTreeSettings,
  ) {
    this.width = (classCount || 1) + 1;
    this.histogram = new Float64Array(256 * this.width);
    this.totals = new Float64Array(this.width);
    this.left = new Float64Array(this.width);
    this.slots = new Int32Array(binned.rows);
    this.amounts = new Float64Array(binned.rows);
    this.rowWeights = classCount ? this.amounts : new Float64Array(binned.rows);
    this.spare = new Int32Array(binned.rows);
  }

  /** Grows a tree on the rows whose weight is above zero. */
  grow(weights: Float64Array, random: Random): GrownTree {
    const { binned, targets } = this;
    const grown = { tree: emptyTree(), gains: new Float64Array(binned.edges.length) };
    const features = range(binned.edges.length);
    const all = new Int32Array(binned.rows);
    let count = 0;
    for (let row = 0; row < binned.rows; row++) if (weights[row] > 0) all[count++] = row;
    const pending: Node[] = [
      { table: { binned, targets, weights }, rows: all.subarray(0, count), depth: 0, hook: undefined },
    ];
    for (let node = pending.pop(); node; node = pending.pop())
      pending.push(...this.settle(node, grown, features, random));
    return grown;
  }

  /** Makes the node a leaf, or a split whose right and left child it returns. */
  private settle(
    { table, rows, depth, hook }: Node,
    grown: GrownTree,
    features: Int32Array,
    random: Random,
  ): Node[] {
    const { settings, best, totals, width } = this;
    const isMixed = this.gather(table, rows);
    const weight = totals[width - 1] || 1;
    best.feature = -1;
    best.score = -1;
    if (isMixed && depth < settings.maxDepth && rows.length >= 2 * settings.minLeafRows) {
      // With many more features than a split tries, the copy would cost more than it saves.
      const isWorthCopying =
        features.length <= 16 * settings.featuresPerSplit && depth + 1 < settings.maxDepth;
      if (isWorthCopying && table.binned.rows > Math.max(CACHED_ROWS, THIN * rows.length)) {
        const targets = new Float64Array(rows.length);
        for (let index = 0; index < rows.length; index++) targets[index] = table.targets[rows[index]];
        table = {
          binned: binnedRows(table.binned, rows),
          targets,
          weights: this.rowWeights.slice(0, rows.length),
        };
        rows = range(rows.length);
      }
      // A feature that is constant in this node does not count as tried.
      for (let drawn = 0, tried = 0; drawn < features.length && tried < settings.featuresPerSplit; drawn++) {
        if (this.search(table.binned, drawInto(features, drawn, random), rows)) tried++;
      }
    }
    if (best.feature < 0) {
      addLeaf(grown.tree, hook, this.leafValues(weight));
      return [];
    }
    let unsplit = 0;
    for (let slot = 0; slot < width - 1; slot++) unsplit += totals[slot] ** 2 / weight;
    grown.gains[best.feature] += Math.max(0, best.score - unsplit);
    const [left, right] = addSplit(grown.tree, hook, ruleOf(table.binned, best));
    const cut = partition(table.binned, best, rows, this.spare);
    return [
      { table, rows: rows.subarray(cut), depth: depth + 1, hook: right },
      { table, rows: rows.subarray(0, cut), depth: depth + 1, hook: left },
    ];
  }

  private leafValues(weight: number): number[] {
    if (this.classCount === 0) return [this.origin + this.totals[0] / weight];
    const shares: number[] = [];
    for (let slot = 0; slot < this.classCount; slot++) {
      shares.push(Math.round((this.totals[slot] / weight) * 1e5) / 1e5);
    }
    return shares;
  }

  /** Lines up the node's rows and totals them. False if all have the same target. */
  private gather({ targets, weights }: Table, rows: Int32Array): boolean {
    const { slots, amounts, rowWeights, totals } = this;
    const isRegression = this.classCount === 0;
    const origin = (this.origin = targets[rows[0]] ?? 0);
    let total = 0;
    let differing = 0;
    totals.fill(0);
    for (let index = 0; index < rows.length; index++) {
      const target = targets[rows[index]];
      const weight = (rowWeights[index] = weights[rows[index]]);
      if (isRegression) totals[0] += amounts[index] = weight * (target - origin);
      else totals[(slots[index] = target | 0)] += weight;
      total += weight;
      differing |= +(target !== origin);
    }
    totals[this.width - 1] = total;
    return differing === 1;
  }

  /** Adds the `count` rows from `first` on, whose bins are in BINS, to the histogram. */
  private addBins(first: number, count: number): void {
    const { histogram, slots, amounts, rowWeights, width } = this;
    for (let index = 0; index < count; index++) {
      const bin = BINS[index & (BLOCK - 1)];
      COUNTS[bin]++;
      histogram[bin * width + slots[first + index]] += amounts[first + index];
    }
    if (this.classCount > 0) return;
    for (let index = 0; index < count; index++) histogram[2 * BINS[index] + 1] += rowWeights[first + index];
  }

  /** Tries every split of one feature. False if all of the node's rows share a bin. */
  private search(binned: Binned, feature: number, rows: Int32Array): boolean {
    const { histogram, width } = this;
    for (let first = 0; first < rows.length; first += BLOCK) {
      const count = Math.min(BLOCK, rows.length - first);
      gatherBins(binned.bytes, startOfFeature(feature, binned.rows), rows, first, count);
      this.addBins(first, count);
    }
    let lowest = 0;
    let highest = binned.edges[feature].length + 1;
    while (COUNTS[lowest] === 0) lowest++;
    while (COUNTS[highest] === 0) highest--;
    if (lowest < highest) {
      this.scan(feature, rows.length, lowest, highest, false);
      if (lowest === 0) this.scan(feature, rows.length, lowest, highest, true);
    }
    for (let bin = lowest; bin <= highest; bin++) {
      if (COUNTS[bin] === 0) continue;
      COUNTS[bin] = 0;
      for (let at = bin * width; at < (bin + 1) * width; at++) histogram[at] = 0;
    }
    return lowest < highest;
  }

  private scan(feature: number, rows: number, lowest: number, highest: number, missingLeft: boolean): void {
    const { histogram, totals, left, width, best } = this;
    const { minLeafRows } = this.settings;
    const last = width - 1;
    const isRegression = this.classCount === 0;
    for (let slot = 0; slot < last; slot++) left[slot] = 0;
    let leftRows = 0;
    let leftWeight = 0;
    for (let bin = missingLeft ? 0 : Math.max(1, lowest); bin <= highest; bin++) {
      if (COUNTS[bin] === 0) continue;
      leftRows += COUNTS[bin];
      if (rows - leftRows < minLeafRows) return;
      let leftSquares = 0;
      let rightSquares = 0;
      for (let slot = 0; slot < last; slot++) {
        const amount = histogram[bin * width + slot];
        const sum = (left[slot] += amount);
        const rest = totals[slot] - sum;
        leftSquares += sum * sum;
        rightSquares += rest * rest;
        if (!isRegression) leftWeight += amount;
      }
      if (isRegression) leftWeight += histogram[bin * width + last];
      const rightWeight = totals[last] - leftWeight;
      if (bin === 0 || leftRows < minLeafRows || rightWeight <= 0) continue;
      const score = leftSquares / leftWeight + rightSquares / rightWeight;
      if (score <= best.score) continue;
      let next = bin + 1;
      while (next <= highest && COUNTS[next] === 0) next++;
      best.score = score;
      best.feature = feature;
      // The middle of the gap to the next value or, with only missing values to the right, past every value.
      best.bin = next > highest ? 255 : (bin + next - 1) >> 1;
      best.missingLeft = lowest === 0 ? missingLeft : leftWeight > rightWeight;
    }
  }
}
