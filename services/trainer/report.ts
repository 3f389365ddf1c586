import { evaluate } from '../../lib/ml/models/expression.js';
import { numbersOf, pick, rowsOf } from '../../lib/ml/models/frame.js';
import { shown } from './markdown.js';
import {
  baselineOf,
  classFiguresOf,
  confusionOf,
  flagFigures,
  scoresOf,
  thresholdFor,
  type ClassFigures,
  type Scores,
} from './metrics.js';
import type { Trained } from './train.js';

/** Where second stages are compared with each other, whatever their own thresholds. */
export const REFERENCE_RECALL = 0.75;

export interface FlagFigures extends ClassFigures {
  threshold: number;
  /** On the test rows' own curve, and so at no threshold that could have been known before. */
  precision_at_recall_75: number | null;
}

/** `metrics.json`. Every score is of the test rows. */
export interface Metrics extends Scores {
  format_version: 1;
  model: string;
  version: string;
  rows: { train: number; test: number };
  /** The majority class, or the mean, of the training rows. */
  baseline: Scores;
  rivals?: Record<string, Scores>;
  classes?: Record<string, ClassFigures>;
  second_stage?: Record<string, FlagFigures>;
}

function flagsOf(
  { judged, testPredictions: { rareScores } }: Trained,
  targets: Float64Array,
): Metrics['second_stage'] {
  if (!rareScores || !judged.secondStage) return undefined;
  const entries = Object.entries(judged.secondStage.thresholds).map(([name, threshold]) => {
    const isOfClass = (row: number): boolean => judged.classes?.[targets[row]] === name;
    const ofClass = rareScores.filter((_, row) => isOfClass(row));
    const reference = flagFigures(rareScores, thresholdFor(ofClass, REFERENCE_RECALL), isOfClass);
    const figures = flagFigures(rareScores, threshold, isOfClass);
    return [
      name,
      { ...figures, threshold, precision_at_recall_75: figures.rows ? reference.precision : null },
    ] as const;
  });
  return Object.fromEntries(entries);
}

export function metricsOf(trained: Trained): Metrics {
  const { recipe, model, frame, labels, trainRows, testRows, testPredictions } = trained;
  const { classes } = labels;
  const targets = pick(labels.targets, testRows);
  const rivalScores = (expression: string): Scores => {
    const values = numbersOf(evaluate(expression, rowsOf(frame, testRows)), expression);
    return scoresOf(targets, { width: 1, values });
  };
  const rivals =
    recipe.rivals && Object.entries(recipe.rivals).map(([name, rule]) => [name, rivalScores(rule)] as const);
  const figures = classes && classFiguresOf(confusionOf(targets, testPredictions));
  return {
    format_version: 1,
    model: model.name,
    version: model.version,
    ...scoresOf(targets, testPredictions),
    baseline: scoresOf(
      targets,
      baselineOf(pick(labels.targets, trainRows), classes?.length ?? 0, testRows.length),
    ),
    rivals: rivals && Object.fromEntries(rivals),
    rows: { train: trainRows.length, test: testRows.length },
    classes: figures && Object.fromEntries(figures.map((ofClass, index) => [classes[index], ofClass])),
    second_stage: flagsOf(trained, targets),
  };
}

/** A few lines for the terminal. */
export function summaryOf(metrics: Metrics): string {
  const { model, version, rows, baseline, rivals, second_stage: flags } = metrics;
  const others = Object.entries({ baseline, ...rivals });
  const lines = [
    `${model} ${version}: trained on ${shown(rows.train)} rows, judged on ${shown(rows.test)}`,
    ...(Object.keys(baseline) as (keyof Scores)[]).map((score) => {
      const beside = others.map(([name, scores]) => `${name} ${shown(scores[score])}`).join(', ');
      return `  ${score.padEnd(12)} ${shown(metrics[score]).padEnd(7)} (${beside})`;
    }),
    ...Object.entries(flags ?? {}).map(
      ([name, { precision, recall }]) =>
        `  flag ${name.padEnd(7)} precision ${shown(precision)} at recall ${shown(recall)}`,
    ),
  ];
  return `${lines.join('\n')}\n`;
}
