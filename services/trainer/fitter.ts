import { InputError } from '../../lib/support/errors.js';
import { pick, rowsOf, sameName, type Frame } from '../../lib/ml/models/frame.js';
import type { Fitted } from '../../lib/ml/models/model.js';
import type { Predictor } from '../../lib/ml/models/predictor.js';
import { featureNames } from '../../lib/ml/models/preparation.js';
import type { PlainFeature } from './features.js';
import { fitPreparation } from './fit-preparation.js';
import { classIndex, goalOf, rowWeightsOf, type Labels } from './labels.js';
import { learn, type Learned } from './learners.js';
import type { Learner, Recipe } from './recipe-schema.js';

/** What all fits of one training share. */
export interface Job {
  recipe: Recipe;
  /** With the derived columns. */
  frame: Frame;
  labels: Labels;
  features: PlainFeature[];
  seed: number;
  threads: number;
  /** Starts one fit's stretch of the progress bar, and returns what moves along it. */
  startFit(): (done: number) => void;
}

/** Fits learners to some rows, which are prepared once for all of them. */
export interface Fitter {
  first(learner: Learner): Promise<Fitted & Learned>;
  /** Learns whether a row is of one of the second stage's classes. */
  second(stage: NonNullable<Recipe['secondStage']>): Promise<Predictor>;
}

function monotoneOf({ monotone = {} }: Recipe, names: string[]): number[] {
  const directions = names.map(() => 0);
  for (const [name, direction] of Object.entries(monotone)) {
    const feature = names.findIndex((other) => sameName(other, name));
    if (feature < 0) throw new InputError(`monotone names ${name}, which is no feature.`);
    directions[feature] = direction;
  }
  return directions;
}

export async function fitterOf(job: Job, rows: Int32Array): Promise<Fitter> {
  const { recipe, seed, threads } = job;
  const { classes } = job.labels;
  const frame = rowsOf(job.frame, rows);
  const targets = pick(job.labels.targets, rows);
  const { preparation, matrix: features } = await fitPreparation(recipe, job.features, frame);
  const monotone = monotoneOf(recipe, featureNames(preparation));
  return {
    async first(learner) {
      const { labelScale, ...goal } = goalOf(recipe, frame, { classes, targets });
      const examples = { features, classCount: classes?.length ?? 0, ...goal };
      const learned = await learn(learner, examples, monotone, { seed, threads, onProgress: job.startFit() });
      return { ...learned, preparation, labelScale };
    },
    async second({ learner, recall }) {
      const rare = Object.keys(recall).map((name) => classIndex(classes, name, 'secondStage.recall'));
      const isRare = targets.map((target) => +rare.includes(target));
      const examples = { features, classCount: 2, targets: isRare, weights: rowWeightsOf(recipe, frame) };
      return (await learn(learner, examples, [], { seed, threads, onProgress: job.startFit() })).predictor;
    },
  };
}
