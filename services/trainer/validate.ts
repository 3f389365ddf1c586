import { InputError } from '../../lib/support/errors.js';
import { pick, rowsOf } from '../../lib/ml/models/frame.js';
import { fitLinear } from '../../lib/ml/models/linear.js';
import {
  calibrate,
  logOdds,
  predictFitted,
  type Calibration,
  type Fitted,
} from '../../lib/ml/models/model.js';
import { outputColumn, type Outputs } from '../../lib/ml/models/predictor.js';
import { fitterOf, type Fitter, type Job } from './fitter.js';
import { classIndex, countClasses, rowWeightsOf } from './labels.js';
import { candidatesOf } from './learners.js';
import { scoresOf, thresholdFor, type Scores } from './metrics.js';
import type { Learner } from './recipe-schema.js';
import type { Cut } from './split.js';

/** Everything that is chosen on validation rows, which are a part of the training rows. */
export interface Validation {
  learner: Learner;
  metric: keyof Scores;
  trials: { learner: Learner; score: number }[];
  calibration?: Calibration;
  /** The second stage's, by class. */
  thresholds: Record<string, number>;
  /** The validation rows, and what the chosen learner predicted for them, calibrated, without having seen them. */
  rows: Int32Array;
  predictions: Outputs;
}

const withoutTrees = (learner: Learner): string => JSON.stringify({ ...learner, trees: undefined });

/** Of candidates that differ only in their number of trees, the largest holds the others. */
export function largestOf(candidates: readonly Learner[]): Map<string, Learner> {
  const rising = candidates.toSorted((a, b) => (a.trees ?? 0) - (b.trees ?? 0));
  return new Map(rising.map((learner) => [withoutTrees(learner), learner]));
}

async function* fitEach(fitter: Fitter, candidates: Learner[]): AsyncGenerator<[candidate: number, Fitted]> {
  for (const [key, largest] of largestOf(candidates)) {
    const fitted = await fitter.first(largest);
    const { trees, averaged, base } = fitted.predictor;
    for (const [index, learner] of candidates.entries()) {
      if (withoutTrees(learner) !== key) continue;
      const count = learner.trees && learner.trees * (averaged ? 1 : base.length);
      yield [index, { ...fitted, predictor: { ...fitted.predictor, trees: trees?.slice(0, count) } }];
    }
  }
}

/** Platt's method: a logistic curve on the log odds, fitted to targets drawn slightly in from 0 and 1. */
function fitCalibration(outputs: Outputs, targets: Float64Array, weights?: Float64Array): Calibration {
  if (outputs.width !== 2) throw new InputError('calibrate needs a label with two classes.');
  const [negatives, positives] = countClasses(targets, 2);
  if (negatives === 0 || positives === 0) {
    throw new InputError('calibrate needs both classes among the validation rows. Try split.folds.');
  }
  const odds = outputColumn(outputs, 1).map(logOdds);
  const rows = targets.length;
  // Each row appears once as either class, and the two weights make up its soft target.
  const twice = new Float64Array(2 * rows);
  const weightOf = (_: number, at: number): number => {
    const soft = targets[at % rows] ? (positives + 1) / (positives + 2) : 1 / (negatives + 2);
    return (at < rows ? 1 - soft : soft) * (weights?.[at % rows] ?? 1);
  };
  const features = { rows: 2 * rows, columns: [Float32Array.from(twice, (_, at) => odds[at % rows])] };
  const examples = {
    features,
    classCount: 2,
    targets: twice.map((_, at) => +(at >= rows)),
    weights: twice.map(weightOf),
  };
  const curve = fitLinear(examples, { l2: 1e-6, monotone: [1] });
  return { slope: curve.weights![0][0], intercept: curve.base[0] };
}

function thresholdsOf(
  { recipe, labels }: Job,
  scores: Float64Array,
  targets: Float64Array,
): Record<string, number> {
  const entries = Object.entries(recipe.secondStage?.recall ?? {}).flatMap(([name, recall]) => {
    const index = classIndex(labels.classes, name, 'secondStage.recall');
    const ofClass = scores.filter((_, row) => targets[row] === index);
    return ofClass.length === 0 ? [] : [[name, thresholdFor(ofClass, recall)] as const];
  });
  return Object.fromEntries(entries);
}

export async function validate(job: Job, cuts: readonly Cut[]): Promise<Validation> {
  const { recipe, frame, labels } = job;
  const width = labels.classes?.length ?? 1;
  const metric = recipe.tune?.metric ?? (labels.classes ? 'log_loss' : 'rmse');
  if ((metric === 'rmse' || metric === 'mae') !== (width === 1)) {
    throw new InputError(
      `tune.metric ${metric} does not fit a label of ${width === 1 ? 'numbers' : 'classes'}.`,
    );
  }
  const rows = new Int32Array(cuts.reduce((sum, { held }) => sum + held.length, 0));
  const candidates = candidatesOf(recipe);
  const outputs = candidates.map(() => ({ width, values: new Float64Array(rows.length * width) }));
  const rareScores = new Float64Array(rows.length);
  let at = 0;
  for (const { fit, held } of cuts) {
    const fitter = await fitterOf(job, fit);
    const secondStage = recipe.secondStage && {
      predictor: await fitter.second(recipe.secondStage),
      thresholds: {},
    };
    for await (const [index, fitted] of fitEach(fitter, candidates)) {
      const predictions = predictFitted({ ...fitted, secondStage }, rowsOf(frame, held));
      outputs[index].values.set(predictions.values, at * width);
      rareScores.set(predictions.rareScores ?? [], at);
    }
    rows.set(held, at);
    at += held.length;
  }

  const targets = pick(labels.targets, rows);
  const trials = candidates.map((learner, index) => ({
    learner,
    score: scoresOf(targets, outputs[index])[metric]!,
  }));
  const losses = trials.map(({ score }) => (/accuracy|f1/.test(metric) ? -score : score));
  const best = losses.reduce((chosen, loss, index) => (loss < losses[chosen] ? index : chosen), 0);
  const calibration = recipe.calibrate
    ? fitCalibration(outputs[best], targets, rowWeightsOf(recipe, rowsOf(frame, rows)))
    : undefined;
  return {
    learner: candidates[best],
    metric,
    trials,
    calibration,
    thresholds: thresholdsOf(job, rareScores, targets),
    rows,
    predictions: calibration ? calibrate(outputs[best], calibration) : outputs[best],
  };
}
