import { partition, ruleOf, type Binned } from './bins.js';
import { noSplit, searchFeature, stepOf, type GradientSplit, type LeafSums } from './gradient-split.js';
import { histogramBuilder, offsetsOf } from './histogram.js';
import { shareOf, sharedDoubles, type Member } from './team.js';
import { addLeaf, addSplit, emptyTree, type GrownTree, type Hook } from './tree.js';

export interface GradientTreeSettings {
  learningRate: number;
  maxLeaves: number;
  maxDepth: number;
  /** Estimated from a child's share of the hessian, as in LightGBM, which spares the histograms a count. */
  minLeafRows: number;
  minLeafHessian: number;
  l2: number;
  /** No leaf's value is larger, before the learning rate. */
  maxStep: number;
  /** For each feature: 1 if predictions may only rise with it, -1 if they may only fall, else 0. */
  monotone: readonly number[];
}

/** Where a member shows the others what it found in its rows, and in its features. */
export interface Desk {
  histogram: Float64Array;
  /** The rows that the member holds of the one or two leaves being examined. */
  counts: Float64Array;
  splits: Float64Array;
}

const SPLIT_FIELDS = 6;

export const newDesk = (binned: Binned): Desk => ({
  histogram: sharedDoubles(offsetsOf(binned)[binned.edges.length]),
  counts: sharedDoubles(2),
  splits: sharedDoubles(2 * SPLIT_FIELDS),
});

interface Leaf extends LeafSums {
  hook: Hook;
  depth: number;
  /** This member's rows: those that the tree learns from, and those that only take its values. */
  rows: Int32Array;
  unsampled: Int32Array;
  histogram: Float64Array;
  best: GradientSplit;
}

/**
 * Grows trees best leaf first. A team grows one tree together: each member sums its own rows, and then
 * searches its own features. Every member ends with the same tree.
 */
export class GradientTreeGrower {
  private readonly offsets: Int32Array;
  private readonly fill: ReturnType<typeof histogramBuilder>;
  private readonly spare: Int32Array;
  private readonly unused: Float64Array[] = [];

  /** `pairs` holds each row's gradient and hessian, and is rewritten between trees. */
  constructor(
    private readonly binned: Binned,
    pairs: Float32Array,
    private readonly settings: GradientTreeSettings,
    private readonly member: Member,
    private readonly desks: readonly Desk[],
  ) {
    this.offsets = offsetsOf(binned);
    this.fill = histogramBuilder(binned, pairs);
    this.spare = new Int32Array(binned.rows);
  }

  /** Grows a tree on `features`, which ascend, and adds its values to the `scores` of all rows given. */
  grow(rows: Int32Array, unsampled: Int32Array, features: Int32Array, scores: Float32Array): GrownTree {
    const { maxLeaves, maxDepth, learningRate, l2, maxStep } = this.settings;
    const mine = features.subarray(...shareOf(this.member, features.length));
    const grown = { tree: emptyTree(), gains: new Float64Array(this.binned.edges.length) };
    const sums = { gradient: 0, hessian: 0, lowest: -maxStep, highest: maxStep };
    const leaves = [this.newLeaf(sums, undefined, 0, rows, unsampled)];
    this.examine(leaves, mine);

    while (leaves.length < maxLeaves) {
      const parent = leaves.reduce((best, leaf) => (leaf.best.gain > best.best.gain ? leaf : best));
      if (parent.best.gain === 0) break;
      grown.gains[parent.best.feature] += parent.best.gain;
      const children = this.divide(
        parent,
        addSplit(grown.tree, parent.hook, ruleOf(this.binned, parent.best)),
      );
      leaves.splice(leaves.indexOf(parent), 1, ...children);
      if (leaves.length < maxLeaves && parent.depth + 1 < maxDepth) {
        this.examine(
          children[0].hessian <= children[1].hessian ? children : children.reverse(),
          mine,
          parent,
        );
      }
      this.unused.push(parent.histogram);
    }

    for (const leaf of leaves) {
      // Later trees make up for the rounding, which halves the model file.
      const value = Number((learningRate * stepOf(leaf.gradient, leaf.hessian, l2, leaf)).toPrecision(4));
      addLeaf(grown.tree, leaf.hook, [value]);
      for (const members of [leaf.rows, leaf.unsampled]) {
        for (let index = 0; index < members.length; index++) scores[members[index]] += value;
      }
      this.unused.push(leaf.histogram);
    }
    return grown;
  }

  private newLeaf(sums: LeafSums, hook: Hook, depth: number, rows: Int32Array, unsampled: Int32Array): Leaf {
    const { gradient, hessian, lowest, highest } = sums;
    const histogram = this.unused.pop() ?? new Float64Array(this.desks[0].histogram.length);
    return { gradient, hessian, lowest, highest, hook, depth, rows, unsampled, histogram, best: noSplit() };
  }

  private divide(parent: Leaf, hooks: [Hook, Hook]): Leaf[] {
    const { best, rows, unsampled, lowest, highest, depth } = parent;
    const left = { gradient: best.leftGradient, hessian: best.leftHessian, lowest, highest };
    const right = {
      ...left,
      gradient: parent.gradient - left.gradient,
      hessian: parent.hessian - left.hessian,
    };
    const direction = this.settings.monotone[best.feature];
    if (direction) {
      const [a, b] = [left, right].map((side) =>
        stepOf(side.gradient, side.hessian, this.settings.l2, parent),
      );
      const [lower, upper] = direction > 0 ? [left, right] : [right, left];
      lower.highest = upper.lowest = (a + b) / 2;
    }
    const cut = partition(this.binned, best, rows, this.spare);
    const unsampledCut = partition(this.binned, best, unsampled, this.spare);
    return [
      this.newLeaf(left, hooks[0], depth + 1, rows.subarray(0, cut), unsampled.subarray(0, unsampledCut)),
      this.newLeaf(right, hooks[1], depth + 1, rows.subarray(cut), unsampled.subarray(unsampledCut)),
    ];
  }

  /** Finds the best split of the root, or of two siblings. The second's histogram is the parent's less the first's. */
  private examine(leaves: Leaf[], features: Int32Array, parent?: Leaf): void {
    const { desks, offsets, member, settings } = this;
    const desk = desks[member.rank];
    const [first, second] = leaves;
    this.fill(first.rows, desk.histogram);
    leaves.forEach((leaf, index) => (desk.counts[index] = leaf.rows.length));
    member.meet();

    if (features.length > 0) {
      const start = offsets[features[0]];
      const end = offsets[features[features.length - 1] + 1];
      first.histogram.set(desks[0].histogram.subarray(start, end), start);
      for (const { histogram } of desks.slice(1))
        combine(first.histogram, first.histogram, 1, histogram, start, end);
      if (parent) combine(second.histogram, parent.histogram, -1, first.histogram, start, end);
    }
    if (!parent) {
      for (const { histogram } of desks) {
        for (let at = 0; at < offsets[1]; at += 2) {
          first.gradient += histogram[at];
          first.hessian += histogram[at + 1];
        }
      }
    }
    leaves.forEach((leaf, index) => {
      const count = desks.reduce((sum, { counts }) => sum + counts[index], 0);
      const ofRows = ((settings.minLeafRows - 0.5) * leaf.hessian) / count;
      const minHessian = Math.max(settings.minLeafHessian, ofRows, Number.MIN_VALUE);
      const search = { leaf, l2: settings.l2, minHessian, best: noSplit() };
      if (count >= 2 * settings.minLeafRows) {
        for (const feature of features) {
          const direction = settings.monotone[feature] ?? 0;
          searchFeature(search, leaf.histogram, feature, offsets[feature], offsets[feature + 1], direction);
        }
      }
      const { gain, feature, bin, missingLeft, leftGradient, leftHessian } = search.best;
      desk.splits.set([gain, feature, bin, +missingLeft, leftGradient, leftHessian], index * SPLIT_FIELDS);
    });
    member.meet();

    leaves.forEach((leaf, index) => {
      for (const { splits } of desks) {
        const [gain, feature, bin, missing, leftGradient, leftHessian] = splits.subarray(
          index * SPLIT_FIELDS,
        );
        if (gain <= leaf.best.gain) continue;
        leaf.best = {
          feature: feature | 0,
          bin: bin | 0,
          missingLeft: missing === 1,
          gain,
          leftGradient,
          leftHessian,
        };
      }
    });
  }
}

function combine(
  into: Float64Array,
  a: Float64Array,
  sign: number,
  b: Float64Array,
  start: number,
  end: number,
): void {
  for (let at = start; at < end; at++) into[at] = a[at] + sign * b[at];
}
