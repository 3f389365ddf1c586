import { pick } from '../../lib/ml/models/frame.js';
import { inputsOf } from '../../lib/ml/models/model.js';
import { featureNames } from '../../lib/ml/models/preparation.js';
import { markdownTable, plain, shown } from './markdown.js';
import { calibrationOf, confusionOf, type Scores } from './metrics.js';
import type { Learner, Recipe } from './recipe-schema.js';
import { REFERENCE_RECALL, type Metrics } from './report.js';
import { seedOfRecipe, type Trained } from './train.js';

/** What a card says beside the results. */
export interface Circumstances {
  files: string[];
  seconds: number;
  threads: number;
  /** Markdown by heading, from an example builder's review. */
  sections?: Record<string, string>;
}

const MOST_FEATURES = 15;
const MOST_NAMES = 30;

type Part = string | false | undefined;
const paragraphs = (...parts: Part[]): string => parts.filter(Boolean).join('\n\n');
const bullets = (...parts: Part[]): string =>
  parts.flatMap((part) => (part ? [`- ${part.trim()}`] : [])).join('\n');

function listed(names: readonly string[]): string {
  const more = names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : '';
  return names.slice(0, MOST_NAMES).map(plain).join(', ') + more;
}

function learnerText({ kind, ...settings }: Learner): string {
  return [kind, ...Object.entries(settings).map((setting) => setting.join(' '))].join(', ');
}

function splitText({ time, group, testFrom, gapDays }: NonNullable<Recipe['split']>): string {
  const groups = group && `rows that agree in ${listed(group)} stay together`;
  if (!time) return groups ? `by group: ${groups}` : 'at random';
  const parts = [`test rows are ${testFrom === undefined ? 'the latest' : `from ${testFrom} on`}`, groups];
  if (gapDays) parts.push(`the ${gapDays} days before them are left out`);
  return `by ${plain(time)}: ${parts.filter(Boolean).join('; ')}`;
}

function method(
  { recipe, model, learner, validation }: Trained,
  { seconds, threads }: Circumstances,
): string {
  const { split = {}, classWeights, secondStage } = recipe;
  const { pca, scalings } = model.preparation;
  const isImputed = scalings?.some(({ fill }) => fill !== null);
  const weights =
    typeof classWeights === 'object'
      ? Object.entries(classWeights)
          .map((entry) => entry.join(' '))
          .join(', ')
      : classWeights;
  return paragraphs(
    bullets(
      `Predicts ${plain(model.label)} from ${listed(inputsOf(model))}.`,
      ...Object.entries(model.derived).map(
        ([name, expression]) => `\`${name}\` is \`${expression.trim()}\`.`,
      ),
      isImputed &&
        `A missing value becomes ${typeof recipe.impute === 'number' ? recipe.impute : `the training rows' ${recipe.impute ?? 'mean'}`}.`,
      recipe.scale && `Scaling: ${recipe.scale}.`,
      pca && `PCA keeps ${pca.axes.length} components of ${pca.means.length} features.`,
      `Learner: ${learnerText(learner)}; seed ${seedOfRecipe(recipe)}.`,
      recipe.label.exposure && `It learns the label as a multiple of ${plain(recipe.label.exposure)}.`,
      recipe.weight && `Rows are weighted by ${plain(recipe.weight)}.`,
      weights && `Class weights: ${weights}.`,
      recipe.monotone && `Monotone in ${listed(Object.keys(recipe.monotone))}.`,
      model.calibration && "Probabilities are calibrated on validation rows, by Platt's method.",
      secondStage && `Second stage: ${learnerText(secondStage.learner)}.`,
      `Split ${splitText(split)}${split.stratify ? '; stratified by class' : ''}.`,
      validation &&
        `Validation: ${shown(validation.rows.length)} of the training rows${split.folds ? `, in ${split.folds} folds` : ''}.`,
      recipe.refit && 'The saved model was then trained again on all rows. The results are from before that.',
      `Time taken: ${shown(seconds)} s with up to ${threads} threads, reading included.`,
    ),
    recipe.tune &&
      validation &&
      markdownTable(
        ['Tried', `Validation ${validation.metric}`],
        validation.trials.map((trial) => [learnerText(trial.learner), trial.score.toPrecision(5)]),
      ),
  );
}

function results(metrics: Metrics): string {
  const names = Object.keys(metrics.baseline) as (keyof Scores)[];
  const rows: [string, Scores][] = [
    ['This model', metrics],
    [metrics.classes ? 'The majority class' : 'The mean', metrics.baseline],
    ...Object.entries(metrics.rivals ?? {}),
  ];
  return paragraphs(
    `Trained on ${shown(metrics.rows.train)} rows, and judged on ${shown(metrics.rows.test)} others.`,
    markdownTable(
      ['', ...names],
      rows.map(([name, scores]) => [name, ...names.map((score) => scores[score])]),
    ),
  );
}

function classSections(
  { model, testPredictions }: Trained,
  metrics: Metrics,
  targets: Float64Array,
): Record<string, Part> {
  const { classes } = model;
  if (!classes) return {};
  const figures = classes.map((name) => ({ name, ...metrics.classes![name] }));
  const flags = Object.entries(metrics.second_stage ?? {});
  return {
    Classes: markdownTable(
      ['Class', 'Test rows', 'Precision', 'Recall', 'F1'],
      figures.map(({ name, rows, precision, recall, f1 }) => [name, rows, precision, recall, f1]),
    ),
    'Confusion matrix': markdownTable(
      ['True class', ...classes.map((name) => `Predicted ${name}`)],
      confusionOf(targets, testPredictions).map((counts, index) => [classes[index], ...counts]),
    ),
    'Second stage':
      flags.length > 0 &&
      paragraphs(
        'A row is flagged for a class when its score reaches a threshold that was tuned on validation rows. ' +
          "The last column is read off the test rows' own curve.",
        markdownTable(
          [
            'Class',
            'Test rows',
            'Threshold',
            'Precision',
            'Recall',
            `Precision at recall ${REFERENCE_RECALL}`,
          ],
          flags.map(([name, flag]) => [
            name,
            flag.rows,
            flag.threshold,
            flag.precision,
            flag.recall,
            flag.precision_at_recall_75,
          ]),
        ),
      ),
  };
}

function importanceTable({ model, importance }: Trained): string {
  const total = importance.reduce((sum, value) => sum + value, 0) || 1;
  const shares = featureNames(model.preparation).map(
    (name, feature) => [name, importance[feature] / total] as const,
  );
  return markdownTable(['Feature', 'Share'], shares.sort((a, b) => b[1] - a[1]).slice(0, MOST_FEATURES));
}

function calibration({ model: { classes }, testPredictions }: Trained, targets: Float64Array): string {
  const probability = classes?.length === 2 ? `class ${plain(classes[1])}` : 'their likeliest class';
  return paragraphs(
    `Test rows, grouped by ${classes ? `the probability of ${probability}` : 'their prediction'}.`,
    markdownTable(
      ['Rows', 'Mean predicted', 'Mean observed'],
      calibrationOf(targets, testPredictions).map(({ rows, predicted, observed }) => [
        rows,
        predicted,
        observed,
      ]),
    ),
  );
}

export function cardOf(trained: Trained, metrics: Metrics, circumstances: Circumstances): string {
  const { about, data, credit, limits = [], sections } = trained.recipe.card ?? {};
  const targets = pick(trained.labels.targets, trained.testRows);
  const parts: Record<string, Part> = {
    Data: bullets(`Read from ${listed(circumstances.files)}.`, data, credit && `Credit: ${credit}`),
    ...circumstances.sections,
    Results: results(metrics),
    Limits: bullets(
      ...limits,
      'The results hold for rows like the test rows, and may not for other places or times.',
    ),
    ...sections,
    Method: method(trained, circumstances),
    ...classSections(trained, metrics, targets),
    'Feature importance': importanceTable(trained),
    Calibration: calibration(trained, targets),
  };
  const body = Object.entries(parts).map(([heading, text]) => text && `## ${heading}\n\n${text.trim()}`);
  return `${paragraphs(`# Model card: ${metrics.model}`, about?.trim(), `Version \`${metrics.version}\`.`, ...body)}\n`;
}
