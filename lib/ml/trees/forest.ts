import { MAX_BINS, binFeatures, type Binned } from './bins.js';
import type { Effort, Examples } from './examples.js';
import { ImpurityTreeGrower } from './impurity-tree.js';
import { randomOf, seedOf } from './random.js';
import { runTeam, share, type Member } from './team.js';
import type { GrownTree } from './tree.js';

export interface ForestSettings {
  trees: number;
  maxDepth: number;
  minLeafRows: number;
  /** Of the features, the share tried at a split. Unless given: the square root for classes, else a third. */
  featureFraction?: number;
  /** Each tree draws this many times the rows, with replacement. Zero gives every tree every row once. */
  rowFraction: number;
  bins: number;
}

export const FOREST_DEFAULTS: ForestSettings = {
  trees: 100,
  maxDepth: 16,
  minLeafRows: 1,
  rowFraction: 1,
  bins: MAX_BINS,
};

/** The settings that make a forest one plain decision tree. */
export const SINGLE_TREE = { trees: 1, featureFraction: 1, rowFraction: 0 };

interface Forest extends Omit<Examples, 'features'> {
  binned: Binned;
  settings: ForestSettings;
  seed: number;
  /** Counts the trees that members have taken on. */
  taken: Int32Array;
}

/** One member's part of a forest. Returns the trees that it grew, at their places in the forest. */
export function forestJob(job: Forest, member: Member): GrownTree[] {
  const { binned, settings, classCount, weights } = job;
  const featureCount = binned.edges.length;
  const usual = classCount ? Math.sqrt(featureCount) : featureCount / 3;
  const tried = settings.featureFraction ? settings.featureFraction * featureCount : usual;
  const grower = new ImpurityTreeGrower(binned, job.targets, classCount, {
    maxDepth: settings.maxDepth,
    minLeafRows: settings.minLeafRows,
    featuresPerSplit: Math.max(1, Math.floor(tried)),
  });
  const drawn = new Float64Array(binned.rows);
  const grown: GrownTree[] = [];
  for (let place; (place = Atomics.add(job.taken, 0, 1)) < settings.trees; member.tick()) {
    const random = randomOf(seedOf(job.seed, place));
    drawn.fill(settings.rowFraction === 0 ? 1 : 0);
    for (let draws = binned.rows * settings.rowFraction; draws > 0; draws--) {
      drawn[Math.floor(random() * binned.rows)]++;
    }
    if (weights) for (let row = 0; row < binned.rows; row++) drawn[row] *= weights[row];
    grown[place] = grower.grow(drawn, random);
  }
  return grown;
}

// Rows times trees that make a thread worth its start.
const ROWS_PER_START = 300_000;

/** A leaf holds each class's share, or the mean. The forest predicts the mean of its trees. */
export async function growForest(
  { features, targets, weights, classCount }: Examples,
  settings: ForestSettings,
  { seed, threads, onProgress }: Effort,
): Promise<GrownTree[]> {
  const job: Forest = {
    binned: binFeatures(features, settings.bins),
    targets: share(targets),
    weights: weights && share(weights),
    classCount,
    settings,
    seed,
    taken: new Int32Array(new SharedArrayBuffer(4)),
  };
  const size = Math.min(
    threads,
    settings.trees,
    Math.ceil((features.rows * settings.trees) / ROWS_PER_START),
  );
  let done = 0;
  const parts = await runTeam(forestJob, job, size, () => onProgress?.(++done / settings.trees));
  return Object.assign([], ...parts) as GrownTree[];
}
