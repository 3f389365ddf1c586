import { priorOf, type Examples } from '../trees/examples.js';
import { applyLink, sumsOfPrior, type Link } from '../trees/link.js';
import type { Predictor } from './predictor.js';

export interface LinearSettings {
  /** The penalty on squared weights: scikit-learn's `alpha` for regression, and 1 / `C` for classes. */
  l2: number;
  /** For each feature: 1 if its weight may not be negative, -1 if it may not be positive, else 0. */
  monotone: readonly number[];
}

export const LINEAR_DEFAULTS: LinearSettings = { l2: 1, monotone: [] };

const MAX_ROUNDS = 100;
const MAX_SWEEPS = 5000;
const TOLERANCE = 1e-9;

/** The loss near the present weights, as a quadratic in centred features. */
interface Quadratic {
  centres: number[];
  curvature: Float64Array[];
  slopes: number[];
  /** The best change of the intercept, at the centres. */
  shift: number;
}

function quadraticOf(columns: Float32Array[], gradients: Float64Array, hessians: Float64Array): Quadratic {
  const dot = (a: Float64Array, b: Float32Array, centre: number): number => {
    let sum = 0;
    for (let row = 0; row < a.length; row++) sum += a[row] * (b[row] - centre);
    return sum;
  };
  const total = hessians.reduce((sum, value) => sum + value, 0);
  const centres = columns.map((column) => dot(hessians, column, 0) / total);
  const curvature = columns.map(() => new Float64Array(columns.length));
  columns.forEach((column, a) => {
    const weighted = hessians.map((hessian, row) => hessian * (column[row] - centres[a]));
    for (let b = 0; b <= a; b++) curvature[a][b] = curvature[b][a] = dot(weighted, columns[b], centres[b]);
  });
  const slopes = columns.map((column, feature) => dot(gradients, column, centres[feature]));
  return { centres, curvature, slopes, shift: -gradients.reduce((sum, value) => sum + value, 0) / total };
}

/** Minimises a weight at a time, which copes with sign constraints and with features that repeat others. */
function bestChange({ curvature, slopes }: Quadratic, weights: number[], settings: LinearSettings): number[] {
  const next = [...weights];
  for (let sweep = 0, first = 0; sweep < MAX_SWEEPS; sweep++) {
    let gain = 0;
    curvature.forEach((row, feature) => {
      const stiffness = row[feature] + settings.l2;
      if (stiffness < 1e-12) return;
      const free = next[feature] - (slopes[feature] + settings.l2 * next[feature]) / stiffness;
      const step = (free * (settings.monotone[feature] ?? 0) < 0 ? 0 : free) - next[feature];
      next[feature] += step;
      for (let other = 0; other < row.length; other++) slopes[other] += step * row[other];
      gain += stiffness * step * step;
    });
    first ||= gain;
    if (gain <= first * 1e-16) break;
  }
  return next.map((weight, feature) => weight - weights[feature]);
}

/** Ridge regression, or logistic regression by Newton's method, a class at a time. No value may be missing. */
export function fitLinear(examples: Examples, settings: LinearSettings): Predictor {
  const { features, targets, classCount, weights: rowWeights } = examples;
  const { rows, columns } = features;
  const link: Link = classCount === 0 ? 'identity' : classCount === 2 ? 'logistic' : 'softmax';
  const base = sumsOfPrior(link, priorOf(examples));
  const width = base.length;
  const weights = base.map(() => columns.map(() => 0));
  const sums = new Float64Array(rows * width).map((_, at) => base[at % width]);
  const predicted = new Float64Array(sums.length);

  /** Also brings `predicted` up to date. */
  function loss(): number {
    let total = (settings.l2 / 2) * weights.flat().reduce((sum, weight) => sum + weight * weight, 0);
    predicted.set(sums);
    for (let row = 0; row < rows; row++) {
      applyLink(link, predicted, row * width, width);
      const value = predicted[row * width + (link === 'softmax' ? targets[row] : 0)];
      const ofTruth = link === 'logistic' && targets[row] === 0 ? 1 - value : value;
      const ofRow = classCount ? -Math.log(Math.max(ofTruth, 1e-300)) : (value - targets[row]) ** 2 / 2;
      total += (rowWeights?.[row] ?? 1) * ofRow;
    }
    return total;
  }

  function improve(output: number, before: number): number {
    const gradients = new Float64Array(rows);
    const hessians = gradients.map((_, row) => {
      const value = predicted[row * width + output];
      const truth = classCount ? +(targets[row] === (width === 1 ? 1 : output)) : targets[row];
      const weight = rowWeights?.[row] ?? 1;
      gradients[row] = weight * (value - truth);
      return weight * (classCount ? Math.max(value * (1 - value), 1e-10) : 1);
    });
    const quadratic = quadraticOf(columns, gradients, hessians);
    const change = bestChange(quadratic, weights[output], settings);
    const shift = change.reduce(
      (sum, step, feature) => sum - step * quadratic.centres[feature],
      quadratic.shift,
    );
    const move = (share: number): void => {
      base[output] += share * shift;
      for (let row = 0; row < rows; row++) sums[row * width + output] += share * shift;
      columns.forEach((column, feature) => {
        const step = share * change[feature];
        weights[output][feature] += step;
        for (let row = 0; row < rows; row++) sums[row * width + output] += step * column[row];
      });
    };
    move(1);
    // Newton's step can overshoot far from the optimum. Take back half until the loss has fallen.
    for (let share = 0.5; ; share /= 2) {
      const after = loss();
      if (after <= before || share < 1e-9) return after;
      move(-share);
    }
  }

  for (let round = 0, now = loss(); round < MAX_ROUNDS; round++) {
    const before = now;
    for (let output = 0; output < width; output++) now = improve(output, now);
    if (before - now <= TOLERANCE * before) break;
  }
  return { link, base, weights };
}
