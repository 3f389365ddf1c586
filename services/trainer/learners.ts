import { InputError } from '../../lib/support/errors.js';
import { LINEAR_DEFAULTS, fitLinear } from '../../lib/ml/models/linear.js';
import type { Predictor } from '../../lib/ml/models/predictor.js';
import { BOOSTING_DEFAULTS, boost } from '../../lib/ml/trees/boosting.js';
import type { Effort, Examples } from '../../lib/ml/trees/examples.js';
import { FOREST_DEFAULTS, SINGLE_TREE, growForest } from '../../lib/ml/trees/forest.js';
import type { GrownTree } from '../../lib/ml/trees/tree.js';
import { momentsOf } from './moments.js';
import type { Learner, Recipe } from './recipe-schema.js';

const OF_TREE = ['maxDepth', 'minLeafRows', 'bins'];
const OF_FOREST = [...OF_TREE, 'trees', 'rowFraction', 'featureFraction'];

/** The settings that each kind takes, and the keys of a recipe that it can honour. */
const TAKES: Record<Learner['kind'], string[]> = {
  tree: [...OF_TREE, 'weights', 'missing'],
  forest: [...OF_FOREST, 'weights', 'missing'],
  boosting: [
    ...OF_FOREST,
    'maxLeaves',
    'minLeafHessian',
    'learningRate',
    'l2',
    'loss',
    'weights',
    'missing',
    'monotone',
  ],
  linear: ['l2', 'weights', 'monotone'],
  logistic: ['l2', 'weights', 'monotone'],
  'ml-random-forest': ['trees', 'maxDepth', 'featureFraction'],
};

export const takesMissing = ({ kind }: Learner): boolean => TAKES[kind].includes('missing');

export function checkLearner({ kind, ...settings }: Learner, recipe: Recipe): void {
  const asked = Object.keys(settings);
  if (recipe.monotone) asked.push('monotone');
  if (recipe.weight ?? recipe.classWeights ?? recipe.label.exposure) asked.push('weights');
  const refused = asked.filter((name) => !TAKES[kind].includes(name));
  if (refused.length > 0) throw new Error(`the learner ${kind} takes no ${refused.join(', ')}`);
}

/** The recipe's learner with each combination of the grid's values. */
export function candidatesOf({ learner, tune }: Recipe): Learner[] {
  return Object.entries(tune?.grid ?? {}).reduce<Learner[]>(
    (learners, [name, values]) =>
      learners.flatMap((base) => values.map((value) => ({ ...base, [name]: value }))),
    [learner],
  );
}

export interface Learned {
  predictor: Predictor;
  /** For each feature: the loss that its splits saved, or its weight times its standard deviation. */
  importance: number[];
}

function checkTask(
  { kind, loss = 'squared' }: Learner,
  { classCount, targets }: Examples,
  monotone: number[],
): void {
  const refuse = (reason: string): never => {
    throw new InputError(`The learner ${kind} does not fit the label: ${reason}.`);
  };
  if (kind === 'linear' && classCount > 0) refuse('classes need logistic');
  if (loss !== 'squared' && classCount > 0) refuse(`the loss ${loss} is for numbers, not classes`);
  if (loss !== 'squared' && targets.some((target) => target < 0))
    refuse(`the loss ${loss} allows no negative number`);
  if (classCount > 2 && monotone.some(Boolean)) refuse('monotone needs a number or two classes');
}

export async function learn(
  learner: Learner,
  examples: Examples,
  monotone: number[],
  effort: Effort,
): Promise<Learned> {
  checkTask(learner, examples, monotone);
  const { kind, ...settings } = learner;
  const { columns } = examples.features;
  const ofTrees = (grown: GrownTree[], rest: Predictor): Learned => ({
    predictor: { ...rest, trees: grown.map(({ tree }) => tree) },
    importance: columns.map((_, feature) => grown.reduce((sum, { gains }) => sum + gains[feature], 0)),
  });
  if (kind === 'linear' || kind === 'logistic') {
    const predictor = fitLinear(examples, { ...LINEAR_DEFAULTS, ...settings, monotone });
    const sizeOf = (feature: number): number =>
      Math.hypot(...predictor.weights!.map((weights) => weights[feature]));
    return {
      predictor,
      importance: columns.map((values, feature) => sizeOf(feature) * momentsOf(values).deviation),
    };
  }
  if (kind === 'boosting') {
    const { grown, link, base } = await boost(
      examples,
      { ...BOOSTING_DEFAULTS, ...settings, monotone },
      effort,
    );
    return ofTrees(grown, { link, base });
  }
  const forest = { ...FOREST_DEFAULTS, ...settings, ...(kind === 'tree' && SINGLE_TREE) };
  const grown =
    kind === 'ml-random-forest'
      ? (await import('./ml-forest.js')).growMlForest(examples, forest, effort.seed)
      : await growForest(examples, forest, effort);
  return ofTrees(grown, {
    link: 'identity',
    base: new Array<number>(examples.classCount || 1).fill(0),
    averaged: true,
  });
}
