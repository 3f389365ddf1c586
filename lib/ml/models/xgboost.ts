import type { Link } from '../trees/link.js';
import { addLeaf, addSplit, emptyTree, type Hook, type Tree } from '../trees/tree.js';
import type { Model } from './model.js';

interface XgboostTree {
  left_children: number[];
  right_children: number[];
  split_indices: number[];
  /** A split's threshold, or a leaf's value. */
  split_conditions: number[];
  default_left: (number | boolean)[];
  split_type?: number[];
  tree_param: { size_leaf_vector?: string };
}

/** The parts that we read of what XGBoost's `save_model` writes to a `.json` file. */
export interface XgboostFile {
  learner: {
    attributes?: { best_iteration?: string };
    feature_names?: string[];
    objective: { name: string };
    learner_model_param: { base_score: string; num_class: string; num_feature: string; num_target?: string };
    gradient_booster: {
      name: string;
      model: { trees: XgboostTree[]; tree_info: number[]; iteration_indptr?: number[] };
    };
  };
}

const LINK_OF_OBJECTIVE: Record<string, Link | undefined> = {
  'reg:squarederror': 'identity',
  'reg:absoluteerror': 'identity',
  'reg:pseudohubererror': 'identity',
  'reg:quantileerror': 'identity',
  'reg:gamma': 'exp',
  'reg:tweedie': 'exp',
  'count:poisson': 'exp',
  'binary:logistic': 'logistic',
  'multi:softprob': 'softmax',
  'multi:softmax': 'softmax',
};

function treeOf(source: XgboostTree, output: number): Tree {
  if (source.split_type?.some(Boolean))
    throw new Error('categorical splits are not supported; use one-hot columns');
  if (Number(source.tree_param.size_leaf_vector) > 1)
    throw new Error('leaves with several values are not supported');
  const tree = emptyTree(output);
  const pending: [number, Hook][] = [[0, undefined]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, hook] = next;
    const value = source.split_conditions[node];
    if (source.left_children[node] === -1) {
      addLeaf(tree, hook, [value]);
      continue;
    }
    if (tree.feature.length >= source.left_children.length)
      throw new Error('a tree has a split with no valid child');
    const rule = {
      feature: source.split_indices[node],
      threshold: value,
      missingLeft: !!source.default_left[node],
    };
    const [left, right] = addSplit(tree, hook, rule);
    pending.push([source.right_children[node], right], [source.left_children[node], left]);
  }
  return tree;
}

/** Its features are the columns of the same names, or `f0`, `f1` and so on. Its classes are `0`, `1` and so on. */
export function fromXgboost({ learner }: XgboostFile, name: string): Omit<Model, 'version'> {
  const { objective, gradient_booster: booster, learner_model_param: sizes } = learner;
  const link = LINK_OF_OBJECTIVE[objective.name];
  if (!link) throw new Error(`XGBoost's objective ${objective.name} is not supported`);
  if (booster.name !== 'gbtree') throw new Error(`XGBoost's booster ${booster.name} is not supported`);
  if (Number(sizes.num_target) > 1) throw new Error('several targets are not supported');

  const count = <Item>(length: string | number, of: (index: number) => Item): Item[] =>
    Array.from({ length: Number(length) }, (_, index) => of(index));
  // One number, or from XGBoost 3.1 on a list with one for each output.
  const scores = sizes.base_score.replace(/[[\]]/g, '').split(',').map(Number);
  const base = count(link === 'softmax' ? sizes.num_class : 1, (output) => {
    const score = scores[output] ?? scores[0];
    return link === 'exp' ? Math.log(score) : link === 'logistic' ? Math.log(score / (1 - score)) : score;
  });
  const columns = learner.feature_names?.length
    ? learner.feature_names
    : count(sizes.num_feature, (index) => `f${index}`);
  // After early stopping the file holds later trees too, which XGBoost's estimators leave out.
  const end = booster.model.iteration_indptr?.[Number(learner.attributes?.best_iteration) + 1];
  const trees = booster.model.trees
    .slice(0, end)
    .map((tree, index) => treeOf(tree, booster.model.tree_info[index]));
  return {
    name,
    label: 'prediction',
    classes: link === 'softmax' || link === 'logistic' ? count(Math.max(2, base.length), String) : undefined,
    input: {},
    derived: {},
    preparation: { encodings: columns.map((column) => ({ kind: 'number', column })) },
    predictor: { link, base, trees },
  };
}
