import type { Matrix } from '../trees/examples.js';
import { LINKS, applyLink, type Link } from '../trees/link.js';
import { addLeaves, faultOfTree, type Tree } from '../trees/tree.js';

/** What every learner gives: each output is `base`, plus the trees' leaves or the weighted features. */
export interface Predictor {
  link: Link;
  base: number[];
  trees?: Tree[];
  /** True for a forest, whose trees are averaged. */
  averaged?: boolean;
  /** For each output, a weight a feature. */
  weights?: number[][];
}

/** Numbers for every row: `width` of them, a row after the other. */
export interface Outputs {
  width: number;
  values: Float64Array;
}

/** A number a row for regression, and otherwise a probability a class. */
export function outputsOf(predictor: Predictor, matrix: Matrix): Outputs {
  const { link, base, trees, averaged, weights } = predictor;
  const width = base.length;
  const sums = new Float64Array(matrix.rows * width);
  if (trees) addLeaves(trees, matrix, sums, width);
  weights?.forEach((ofOutput, output) => {
    ofOutput.forEach((weight, feature) => {
      const values = matrix.columns[feature];
      for (let row = 0; row < matrix.rows; row++) sums[row * width + output] += weight * values[row];
    });
  });
  const divisor = trees && averaged ? trees.length : 1;
  for (let at = 0; at < sums.length; at += width) {
    for (let output = 0; output < width; output++)
      sums[at + output] = base[output] + sums[at + output] / divisor;
    applyLink(link, sums, at, width);
  }
  return link === 'logistic' ? twoClasses(sums) : { width, values: sums };
}

export function twoClasses(ofSecond: Float64Array): Outputs {
  const values = new Float64Array(2 * ofSecond.length);
  ofSecond.forEach((probability, row) => {
    values[2 * row] = 1 - probability;
    values[2 * row + 1] = probability;
  });
  return { width: 2, values };
}

/** One of the outputs, for every row. */
export function outputColumn({ width, values }: Outputs, output: number): Float64Array {
  return new Float64Array(values.length / width).map((_, row) => values[row * width + output]);
}

/** The likeliest class of each row; the first, if several are. */
export function likeliest({ width, values }: Outputs): Float64Array {
  return new Float64Array(values.length / width).map((_, row) => {
    let best = 0;
    for (let index = 1; index < width; index++)
      if (values[row * width + index] > values[row * width + best]) best = index;
    return best;
  });
}

/** Says what keeps a predictor from being run, if anything does. */
export function faultOfPredictor(
  predictor: Predictor,
  featureCount: number,
  width: number,
): string | undefined {
  const { link, base, trees = [], weights = [] } = predictor;
  if (!LINKS.includes(link)) return `its link "${link}" is not known`;
  if (base.length + +(link === 'logistic') !== width) return 'its outputs do not fit its classes';
  if (weights.some(({ length }) => length !== featureCount)) return 'its weights do not fit its features';
  for (const [index, tree] of trees.entries()) {
    const fault = faultOfTree(tree, featureCount, base.length);
    if (fault) return `in tree ${index + 1}, ${fault}`;
  }
  return undefined;
}
