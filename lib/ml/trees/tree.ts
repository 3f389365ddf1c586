import type { Matrix } from './examples.js';

/**
 * One tree, as model files hold it. The first five lists have an entry a split, and a split comes before its
 * children. A row goes left if its value, as a 32-bit float, is below the threshold.
 */
export interface Tree {
  feature: number[];
  threshold: number[];
  /** 1 where a missing value goes left, else 0. */
  missingLeft: number[];
  /** A split's index, or -1 for the first leaf, -2 for the second, and so on. */
  left: number[];
  right: number[];
  /** The same number of values for every leaf. */
  leaves: number[];
  /** The output to which a leaf's first value adds. */
  output: number;
}

/** A tree, and how much each feature's splits lowered the loss. */
export interface GrownTree {
  tree: Tree;
  gains: Float64Array;
}

/** Where a new split or leaf hangs. The root hangs nowhere. */
export type Hook = { side: 'left' | 'right'; split: number } | undefined;

export function emptyTree(output = 0): Tree {
  return { feature: [], threshold: [], missingLeft: [], left: [], right: [], leaves: [], output };
}

export const leafWidth = (tree: Tree): number => tree.leaves.length / (tree.feature.length + 1);

export interface Rule {
  feature: number;
  threshold: number;
  missingLeft: boolean;
}

/** Returns the hooks for the split's left and right child. */
export function addSplit(tree: Tree, hook: Hook, rule: Rule): [Hook, Hook] {
  const split = tree.feature.length;
  if (hook) tree[hook.side][hook.split] = split;
  tree.feature.push(rule.feature);
  tree.threshold.push(rule.threshold);
  tree.missingLeft.push(rule.missingLeft ? 1 : 0);
  tree.left.push(0);
  tree.right.push(0);
  return [
    { side: 'left', split },
    { side: 'right', split },
  ];
}

export function addLeaf(tree: Tree, hook: Hook, values: readonly number[]): void {
  if (hook) tree[hook.side][hook.split] = ~(tree.leaves.length / values.length);
  tree.leaves.push(...values);
}

/** Says what keeps a tree from being walked, if anything does. */
export function faultOfTree(tree: Tree, featureCount: number, outputCount: number): string | undefined {
  const { feature, threshold, missingLeft, left, right, leaves, output } = tree;
  const lists = [feature, threshold, missingLeft, left, right];
  if (![...lists, leaves].every((list) => Array.isArray(list) && list.every(Number.isFinite))) {
    return 'a list is missing or holds something other than numbers';
  }
  const splits = feature.length;
  if (lists.some((list) => list.length !== splits)) return 'its lists differ in length';
  const within = (value: number, from: number, to: number): boolean =>
    Number.isInteger(value) && value >= from && value <= to;
  if (!within(output, 0, outputCount - 1) || !within(leafWidth(tree), 1, outputCount - output)) {
    return 'its leaves do not fit the outputs';
  }
  if (!feature.every((index) => within(index, 0, featureCount - 1))) return 'it splits on an unknown feature';
  // Children that lie after their parent rule out a cycle.
  const isChild = (child: number, parent: number): boolean =>
    within(child, parent + 1, splits - 1) || within(~child, 0, splits);
  return left.every(isChild) && right.every(isChild) ? undefined : 'a split has no valid child';
}

const BLOCK_ROWS = 512;
// A split is four 32-bit slots: its feature (doubled, plus 1 if missing goes left), threshold and children.
const SLOTS = 4;

function pack(tree: Tree): { slots: Int32Array; thresholds: Float32Array; leaves: Float64Array } {
  const slots = new Int32Array(tree.feature.length * SLOTS);
  const thresholds = new Float32Array(slots.buffer);
  const link = (child: number): number => (child < 0 ? child : child * SLOTS);
  tree.feature.forEach((feature, split) => {
    slots.set(
      [feature * 2 + (tree.missingLeft[split] ? 1 : 0), 0, link(tree.left[split]), link(tree.right[split])],
      split * SLOTS,
    );
    thresholds[split * SLOTS + 1] = tree.threshold[split];
  });
  return { slots, thresholds, leaves: Float64Array.from(tree.leaves) };
}

const packedTrees = new WeakMap<Tree, ReturnType<typeof pack>>();

/** Adds the leaf that each row reaches in each tree to `sums`, which has `outputCount` values a row. */
export function addLeaves(
  trees: readonly Tree[],
  matrix: Matrix,
  sums: Float64Array,
  outputCount: number,
): void {
  const featureCount = matrix.columns.length;
  const block = new Float32Array(Math.min(BLOCK_ROWS, matrix.rows) * featureCount);
  for (let first = 0; first < matrix.rows; first += BLOCK_ROWS) {
    const rows = Math.min(BLOCK_ROWS, matrix.rows - first);
    matrix.columns.forEach((column, feature) => {
      for (let row = 0; row < rows; row++) block[row * featureCount + feature] = column[first + row];
    });
    for (const tree of trees) {
      let packed = packedTrees.get(tree);
      if (!packed) packedTrees.set(tree, (packed = pack(tree)));
      const { slots, thresholds, leaves } = packed;
      const width = leafWidth(tree) | 0;
      for (let row = 0; row < rows; row++) {
        let node = slots.length > 0 ? 0 : -1;
        while (node >= 0) {
          const slot = slots[node];
          const value = block[row * featureCount + (slot >> 1)];
          // Arithmetic in place of a branch, which the processor would guess wrong half of the time.
          node = slots[node + 3 - (value === value ? +(value < thresholds[node + 1]) : slot & 1)];
        }
        const at = (first + row) * outputCount + tree.output;
        for (let index = 0; index < width; index++) sums[at + index] += leaves[~node * width + index];
      }
    }
  }
}
