import { likeliest, type Outputs } from '../../lib/ml/models/predictor.js';
import { countClasses } from './labels.js';

export interface ClassFigures {
  rows: number;
  precision: number;
  recall: number;
  f1: number;
}

export type ClassScores = Record<'accuracy' | 'weighted_f1' | 'macro_f1' | 'log_loss', number>;
export type NumberScores = Record<'rmse' | 'mae', number>;
export type Scores = Partial<ClassScores & NumberScores>;

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** Rows by true class, and then by predicted class. */
export function confusionOf(targets: Float64Array, outputs: Outputs): number[][] {
  const confusion = Array.from({ length: outputs.width }, () => new Array<number>(outputs.width).fill(0));
  likeliest(outputs).forEach((predicted, row) => confusion[targets[row]][predicted]++);
  return confusion;
}

/** A ratio of nothing is 0. */
export function figuresOf(hits: number, rows: number, predicted: number): ClassFigures {
  return {
    rows,
    precision: hits / predicted || 0,
    recall: hits / rows || 0,
    f1: (2 * hits) / (rows + predicted) || 0,
  };
}

const predictedAs = (confusion: number[][], index: number): number =>
  sum(confusion.map((counts) => counts[index]));

export function classFiguresOf(confusion: number[][]): ClassFigures[] {
  return confusion.map((counts, index) =>
    figuresOf(counts[index], sum(counts), predictedAs(confusion, index)),
  );
}

/** As in scikit-learn, the macro mean leaves out a class that neither occurs nor is predicted. */
function classScores(targets: Float64Array, outputs: Outputs): ClassScores {
  const confusion = confusionOf(targets, outputs);
  const met = classFiguresOf(confusion).filter(({ rows }, index) => rows + predictedAs(confusion, index) > 0);
  const { width, values } = outputs;
  const surprise = targets.reduce(
    (total, target, row) => total - Math.log(Math.max(values[row * width + target], 1e-15)),
    0,
  );
  return {
    accuracy: sum(confusion.map((counts, index) => counts[index])) / targets.length,
    weighted_f1: sum(met.map(({ rows, f1 }) => rows * f1)) / targets.length,
    macro_f1: sum(met.map(({ f1 }) => f1)) / met.length,
    log_loss: surprise / targets.length,
  };
}

export function scoresOf(targets: Float64Array, outputs: Outputs): Scores {
  if (outputs.width > 1) return classScores(targets, outputs);
  const meanOf = (of: (error: number) => number): number =>
    targets.reduce((total, target, row) => total + of(outputs.values[row] - target), 0) / targets.length;
  return { rmse: Math.sqrt(meanOf((error) => error * error)), mae: meanOf(Math.abs) };
}

/** What predicts, for each of `rows`, the training rows' mean or their shares of the classes. */
export function baselineOf(trainingTargets: Float64Array, classCount: number, rows: number): Outputs {
  const totals = classCount
    ? countClasses(trainingTargets, classCount)
    : [trainingTargets.reduce((a, b) => a + b)];
  const width = totals.length;
  return {
    width,
    values: new Float64Array(rows * width).map((_, at) => totals[at % width] / trainingTargets.length),
  };
}

/** The highest threshold that at least the share `recall` of these scores reach. */
export function thresholdFor(scores: Float64Array, recall: number): number {
  return scores.toSorted()[scores.length - Math.max(1, Math.ceil(recall * scores.length - 1e-9))];
}

export function flagFigures(
  scores: Float64Array,
  threshold: number,
  isPositive: (row: number) => boolean,
): ClassFigures {
  const positives = scores.filter((_, row) => isPositive(row));
  const reaching = (values: Float64Array): number => values.filter((score) => score >= threshold).length;
  return figuresOf(reaching(positives), positives.length, reaching(scores));
}

export interface CalibrationBin {
  rows: number;
  predicted: number;
  observed: number;
}

/**
 * Predictions beside what happened, in rising order: fifths of the rows for a number, and tenths of probability
 * for the second of two classes or else for the likeliest class.
 */
export function calibrationOf(targets: Float64Array, outputs: Outputs): CalibrationBin[] {
  const { width, values } = outputs;
  const chosen = width > 2 ? likeliest(outputs) : targets.map(() => width - 1);
  const sorted = width === 1 ? values.toSorted() : values;
  const fifths = [1, 2, 3, 4].map((fifth) => sorted[Math.floor((fifth * targets.length) / 5)]);
  const bins = Array.from({ length: 10 }, () => ({ rows: 0, predicted: 0, observed: 0 }));
  targets.forEach((target, row) => {
    const value = values[row * width + chosen[row]];
    const bin =
      bins[width === 1 ? fifths.filter((edge) => value >= edge).length : Math.min(9, Math.floor(value * 10))];
    bin.rows++;
    bin.predicted += value;
    bin.observed += width === 1 ? target : +(target === chosen[row]);
  });
  return bins
    .filter(({ rows }) => rows > 0)
    .map(({ rows, predicted, observed }) => ({
      rows,
      predicted: predicted / rows,
      observed: observed / rows,
    }));
}
