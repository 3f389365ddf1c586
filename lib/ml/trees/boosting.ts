import { MAX_BINS, binFeatures, reorder, type Binned } from './bins.js';
import { priorOf, type Effort, type Examples } from './examples.js';
import { GradientTreeGrower, newDesk, type Desk, type GradientTreeSettings } from './gradient-tree.js';
import { applyLink, sumsOfPrior, type Link } from './link.js';
import { neighbourOrder } from './neighbours.js';
import { draw, hashUnit, range, seedOf } from './random.js';
import { alone, runTeam, shareOf, sharedDoubles, sharedFloats, type Member } from './team.js';
import type { GrownTree } from './tree.js';

export const REGRESSION_LOSSES = ['squared', 'poisson', 'tweedie'] as const;

export interface BoostingSettings extends Omit<GradientTreeSettings, 'maxStep'> {
  /** Rounds. With three or more classes, a round grows a tree for each. */
  trees: number;
  rowFraction: number;
  featureFraction: number;
  bins: number;
  /** For regression. Poisson and Tweedie (power 1.5) suit amounts that are skewed and often zero. */
  loss: (typeof REGRESSION_LOSSES)[number];
}

export const BOOSTING_DEFAULTS: BoostingSettings = {
  trees: 100,
  learningRate: 0.1,
  maxLeaves: 31,
  maxDepth: Infinity,
  minLeafRows: 20,
  minLeafHessian: 1e-3,
  l2: 1,
  rowFraction: 1,
  featureFraction: 1,
  bins: MAX_BINS,
  loss: 'squared',
  monotone: [],
};

interface Boosting extends Omit<Examples, 'features'> {
  binned: Binned;
  settings: BoostingSettings;
  seed: number;
  link: Link;
  /** For each output and row: the sum of the trees so far, and what the link makes of it. */
  scores: Float32Array[];
  predictions: Float32Array[];
  /** Members grow a round's trees side by side if true, and each tree together if false. */
  byClass: boolean;
  desks: Desk[];
  /** Each member's largest gradient and hessian. */
  peaks: Float64Array;
}

const PREDICTED_ROWS = 512;

function predictRows({ link, scores, predictions }: Boosting, from: number, to: number): void {
  const width = scores.length;
  const sums = new Float64Array(PREDICTED_ROWS * width);
  for (let first = from; first < to; first += PREDICTED_ROWS) {
    const count = Math.min(PREDICTED_ROWS, to - first);
    for (let output = 0; output < width; output++) {
      const own = scores[output];
      for (let row = 0; row < count; row++) sums[row * width + output] = own[first + row];
    }
    for (let row = 0; row < count; row++) applyLink(link, sums, row * width, width);
    for (let output = 0; output < width; output++) {
      const own = predictions[output];
      for (let row = 0; row < count; row++) own[first + row] = sums[row * width + output];
    }
  }
}

/** Writes each row's gradient and hessian, and returns the largest of each. */
function writePairs(job: Boosting, output: number, pairs: Float32Array, from: number, to: number): number[] {
  const { targets, weights, classCount } = job;
  const predictions = job.predictions[output];
  const positive = classCount === 2 ? 1 : output;
  // Softmax has one output more than it needs, and Poisson's first steps overshoot. LightGBM damps both alike.
  const damping = classCount > 2 ? classCount / (classCount - 1) : 1;
  const poissonDamping = Math.exp(0.7);
  const isPoisson = job.settings.loss === 'poisson';
  const isTweedie = job.settings.loss === 'tweedie';
  let peakGradient = 0;
  let peakHessian = 0;
  for (let row = from; row < to; row++) {
    const predicted = predictions[row];
    const target = targets[row];
    let gradient = predicted - target;
    let hessian = 1;
    if (classCount > 0) {
      gradient = predicted - +(target === positive);
      hessian = Math.max(damping * predicted * (1 - predicted), 1e-7);
    } else if (isPoisson) hessian = predicted * poissonDamping;
    else if (isTweedie) {
      const root = Math.sqrt(predicted) + 1e-12;
      gradient /= root;
      hessian = (predicted + target) / (2 * root);
    }
    if (weights) {
      gradient *= weights[row];
      hessian *= weights[row];
    }
    pairs[2 * row] = gradient;
    pairs[2 * row + 1] = hessian;
    if (Math.abs(gradient) > peakGradient) peakGradient = Math.abs(gradient);
    if (hessian > peakHessian) peakHessian = hessian;
  }
  return [peakGradient, peakHessian];
}

/**
 * Rounds to multiples of a power of two so coarse that every sum over rows is exact in a double. Sums then do
 * not depend on their order, nor the model on the number of threads.
 */
function roundPairs(pairs: Float32Array, peaks: readonly number[], from: number, to: number): void {
  const [gradient, hessian] = peaks.map((peak) => 2 ** Math.ceil(Math.log2(peak * pairs.length)));
  for (let at = 2 * from; at < 2 * to; at += 2) {
    pairs[at] = pairs[at] + gradient - gradient;
    pairs[at + 1] = pairs[at + 1] + hessian - hessian;
  }
}

/** Fills `rows` with the sampled rows and then the others, and returns how many were sampled. */
function sampleRows(rows: Int32Array, from: number, fraction: number, seed: number): number {
  let sampled = 0;
  let others = rows.length;
  for (let row = from; row < from + rows.length; row++) {
    if (fraction === 1 || hashUnit(seed, row) < fraction) rows[sampled++] = row;
    else rows[--others] = row;
  }
  return sampled;
}

/** One member's part of boosting. Returns the trees that it reports, at their places in the ensemble. */
export function boostingJob(job: Boosting, member: Member): GrownTree[] {
  const { binned, settings, scores, byClass, peaks } = job;
  const crew = byClass ? alone(() => undefined) : member;
  const [from, to] = shareOf(crew, binned.rows);
  const pairs = new Float32Array(2 * binned.rows);
  const rows = new Int32Array(to - from);
  // Where an amount is a thousand times its prediction, Newton's step is a thousand, and exp() of that overflows.
  const maxStep = settings.loss === 'poisson' ? 2 : Infinity;
  const grower = new GradientTreeGrower(
    binned,
    pairs,
    { ...settings, maxStep },
    crew,
    byClass ? [newDesk(binned)] : job.desks,
  );
  const featureCount = binned.edges.length;
  const featuresPerTree = Math.max(1, Math.round(featureCount * settings.featureFraction));
  const grown: GrownTree[] = [];

  for (let round = 0; round < settings.trees; round++) {
    predictRows(job, ...shareOf(member, binned.rows));
    member.meet();
    for (let output = 0; output < scores.length; output++) {
      const place = round * scores.length + output;
      if (byClass && place % member.size !== member.rank) continue;
      let largest = writePairs(job, output, pairs, from, to);
      if (crew.size > 1) {
        peaks.set(largest, 2 * crew.rank);
        crew.meet();
        largest = largest.map((_, kind) => Math.max(...peaks.filter((_, index) => index % 2 === kind)));
      }
      roundPairs(pairs, largest, from, to);
      const seed = seedOf(job.seed, place);
      const sampled = sampleRows(rows, from, settings.rowFraction, seed);
      const features = draw(featureCount, featuresPerTree, ~seed).sort();
      const result = grower.grow(rows.subarray(0, sampled), rows.subarray(sampled), features, scores[output]);
      if (crew.rank > 0) continue;
      result.tree.output = output;
      grown[place] = result;
      member.tick();
    }
    member.meet();
  }
  return grown;
}

function shareInOrder(values: Float64Array, order: Int32Array, less: number): Float64Array {
  const shared = sharedDoubles(order.length);
  for (let row = 0; row < order.length; row++) shared[row] = values[order[row]] - less;
  return shared;
}

// Values (rows times features) that make a thread worth its meetings in one tree, and its start in a whole run.
const VALUES_PER_MEMBER = 500_000;
const VALUES_PER_START = 30_000_000;

export async function boost(
  { features, targets, weights, classCount }: Examples,
  settings: BoostingSettings,
  { seed, threads, onProgress }: Effort,
): Promise<{ link: Link; base: number[]; grown: GrownTree[] }> {
  const ofRegression = settings.loss === 'squared' ? 'identity' : 'exp';
  const link = classCount === 0 ? ofRegression : classCount === 2 ? 'logistic' : 'softmax';
  const base = sumsOfPrior(link, priorOf({ targets, weights, classCount }));
  const values = features.rows * features.columns.length;
  const treeCount = settings.trees * base.length;
  const most = Math.min(threads, Math.ceil((values * treeCount) / VALUES_PER_START));
  const together = Math.min(most, Math.max(1, Math.floor(values / VALUES_PER_MEMBER)));
  const byClass = base.length >= together;
  const size = byClass ? Math.min(most, base.length) : together;

  const binned = binFeatures(features, settings.bins);
  // Sums are exact, so the order of the rows shows only in which of them are sampled.
  const mayReorder = settings.rowFraction === 1;
  const order = mayReorder ? neighbourOrder(binned) : range(features.rows);
  if (mayReorder) reorder(binned, order);
  // Scores are 32-bit floats, which a large common offset would leave without precision.
  const origin = link === 'identity' ? base[0] : 0;
  const job: Boosting = {
    binned,
    targets: shareInOrder(targets, order, origin),
    weights: weights && shareInOrder(weights, order, 0),
    classCount,
    settings,
    seed,
    link,
    scores: base.map((score) => sharedFloats(features.rows).fill(score - origin)),
    predictions: base.map(() => sharedFloats(features.rows)),
    byClass,
    desks: Array.from({ length: size }, () => newDesk(binned)),
    peaks: sharedDoubles(2 * size),
  };
  let done = 0;
  const parts = await runTeam(boostingJob, job, size, () => onProgress?.(++done / treeCount));
  return { link, base, grown: Object.assign([], ...parts) as GrownTree[] };
}
