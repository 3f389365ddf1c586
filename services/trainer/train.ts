import { availableParallelism } from 'node:os';
import { InputError } from '../../lib/support/errors.js';
import { silentLog, type Log } from '../../lib/support/log.js';
import { evaluate, sourcesOf, withDerived } from '../../lib/ml/models/expression.js';
import { pick, rowsOf, type Frame } from '../../lib/ml/models/frame.js';
import { versioned } from '../../lib/ml/models/model-file.js';
import { columnsOfFitted, predictFitted, type Model, type Predictions } from '../../lib/ml/models/model.js';
import { range, rowsWhere, seedOf } from '../../lib/ml/trees/random.js';
import { plainFeatures, refuseLeaks } from './features.js';
import { fitterOf, type Job } from './fitter.js';
import { countClasses, labelsOf, type Labels } from './labels.js';
import { candidatesOf } from './learners.js';
import type { Learner, Recipe } from './recipe-schema.js';
import { Splitter, sampleOf } from './split.js';
import { largestOf, validate, type Validation } from './validate.js';

export interface TrainOptions {
  threads?: number;
  log?: Log;
  /** `done` runs from 0 to 1. */
  onProgress?: (done: number) => void;
}

export interface Trained {
  recipe: Recipe;
  /** Every example, with the derived columns. Row numbers here point into it and into `labels`. */
  frame: Frame;
  labels: Labels;
  trainRows: Int32Array;
  testRows: Int32Array;
  learner: Learner;
  /** Present if the recipe tunes, calibrates, has a second stage, or sets `split.validation` or `split.folds`. */
  validation?: Validation;
  /** Trained on the training rows alone. */
  judged: Model;
  testPredictions: Predictions;
  /** The one to save: `judged`, or with `refit` the same learner trained on all rows. */
  model: Model;
  /** One for each of the saved model's features. */
  importance: number[];
}

export const seedOfRecipe = ({ seed = 1 }: Recipe): number => seed;

function usableRows(recipe: Recipe, frame: Frame, { targets, classes }: Labels, log: Log): Int32Array {
  const kept = recipe.where === undefined ? undefined : evaluate(recipe.where, frame).numbers;
  const wanted = rowsWhere(range(frame.rows), (row) => !kept || !!kept[row]);
  const labelled = rowsWhere(wanted, (row) => !Number.isNaN(targets[row]));
  const { column } = recipe.label;
  if (labelled.length === 0) {
    throw new InputError(
      `Of ${frame.rows} rows, none has a ${column}${kept ? ` and meets "${recipe.where}"` : ''}.`,
    );
  }
  if (labelled.length < wanted.length)
    log.warn(`Left out ${wanted.length - labelled.length} rows without ${column}.`);
  const rows = pick(
    labelled,
    sampleOf(labelled.length, recipe.sample?.rows, seedOf(seedOfRecipe(recipe), 1)),
  );
  if (classes && countClasses(pick(targets, rows), classes.length).filter(Boolean).length < 2) {
    throw new InputError(
      `Every row is of the class ${classes[targets[rows[0]]]}, so there is nothing to learn.`,
    );
  }
  return rows;
}

async function fitModel(
  job: Job,
  rows: Int32Array,
  validation?: Validation,
): Promise<{ model: Model; importance: number[] }> {
  const { name, label, input = {}, derive = {}, learner, secondStage } = job.recipe;
  const fitter = await fitterOf(job, rows);
  const { importance, ...fitted } = await fitter.first(validation?.learner ?? learner);
  const model = versioned({
    name,
    label: label.column,
    classes: job.labels.classes,
    input,
    derived: sourcesOf(columnsOfFitted(fitted), derive).derived,
    calibration: validation?.calibration,
    ...fitted,
    secondStage: secondStage && {
      thresholds: validation!.thresholds,
      predictor: await fitter.second(secondStage),
    },
  });
  return { model, importance };
}

/** Splits the examples, chooses on validation rows, fits on training rows, and predicts the test rows. */
export async function trainModel(
  recipe: Recipe,
  examples: Frame,
  options: TrainOptions = {},
): Promise<Trained> {
  const { threads = availableParallelism(), log = silentLog, onProgress } = options;
  const { split = {}, tune, calibrate, secondStage, refit } = recipe;
  refuseLeaks(recipe);
  const seed = seedOfRecipe(recipe);
  const whole = withDerived(examples, recipe.derive ?? {});
  const allLabels = labelsOf(recipe, whole);
  const usable = usableRows(recipe, whole, allLabels, log);
  const frame = usable.length === whole.rows ? whole : rowsOf(whole, usable);
  const labels = { ...allLabels, targets: pick(allLabels.targets, usable) };

  const splitter = new Splitter(split, frame, seedOf(seed, 2), labels);
  const { fit: trainRows, held: testRows } = splitter.test(range(frame.rows));
  const cuts =
    tune || calibrate || secondStage || split.folds || split.validation ? splitter.validation(trainRows) : [];
  const stages = secondStage ? 2 : 1;
  const fits = cuts.length * (largestOf(candidatesOf(recipe)).size + stages - 1) + stages * (refit ? 2 : 1);
  let started = 0;
  const startFit = (): ((done: number) => void) => {
    const before = started++;
    onProgress?.(before / fits);
    return (done) => onProgress?.((before + done) / fits);
  };
  const features = plainFeatures(recipe, frame, (message) => log.warn(message));
  const job: Job = { recipe, frame, labels, features, seed, threads, startFit };

  const validation = cuts.length > 0 ? await validate(job, cuts) : undefined;
  for (const name of Object.keys(secondStage?.recall ?? {})) {
    if (validation?.thresholds[name] === undefined)
      log.warn(`No validation row is of class ${name}, so it gets no flag.`);
  }
  const judged = await fitModel(job, trainRows, validation);
  const testPredictions = predictFitted(judged.model, rowsOf(frame, testRows));
  const saved = refit ? await fitModel(job, range(frame.rows), validation) : judged;
  onProgress?.(1);
  const learner = validation?.learner ?? recipe.learner;
  return {
    recipe,
    frame,
    labels,
    trainRows,
    testRows,
    learner,
    validation,
    judged: judged.model,
    testPredictions,
    ...saved,
  };
}
