import { RandomForestClassifier, RandomForestRegression } from 'ml-random-forest';
import { LimitError } from '../../lib/support/errors.js';
import type { Examples } from '../../lib/ml/trees/examples.js';
import type { ForestSettings } from '../../lib/ml/trees/forest.js';
import { addLeaf, addSplit, emptyTree, type GrownTree, type Hook } from '../../lib/ml/trees/tree.js';

/** Its time grows with the square of the rows. */
const MOST_ROWS = 5000;

/** A node of `ml-cart`. */
interface CartNode {
  left?: CartNode;
  right?: CartNode;
  splitColumn: number;
  splitValue: number;
  numberSamples: number;
  distribution: number | { getRow(row: number): number[] };
}

/** Trains with the `ml-random-forest` package, and copies its trees into our form, so that one scorer serves all. */
export function growMlForest(
  { features, targets, classCount }: Examples,
  settings: ForestSettings,
  seed: number,
): GrownTree[] {
  const { rows, columns } = features;
  if (rows > MOST_ROWS) {
    throw new LimitError(
      `ml-random-forest takes at most ${MOST_ROWS} rows, not ${rows}. Use the learner forest, or sample.rows.`,
    );
  }
  const forest = new (classCount ? RandomForestClassifier : RandomForestRegression)({
    nEstimators: settings.trees,
    maxFeatures: Math.max(1, Math.floor((settings.featureFraction ?? 1) * columns.length)),
    replacement: false,
    treeOptions: { maxDepth: settings.maxDepth },
    noOOB: true,
    seed,
  });
  forest.train(
    Array.from(targets, (_, row) => columns.map((values) => values[row])),
    Array.from(targets),
  );
  return (forest.estimators as { root: CartNode }[]).map(({ root }, index) => {
    const grown = { tree: emptyTree(), gains: new Float64Array(columns.length) };
    const copy = (node: CartNode, hook: Hook): void => {
      const { left, right, distribution } = node;
      if (left && right) {
        const feature = forest.indexes![index][node.splitColumn];
        // It records no gain that classes and numbers share, so a split counts for the rows that it divides.
        grown.gains[feature] += node.numberSamples;
        const hooks = addSplit(grown.tree, hook, { feature, threshold: node.splitValue, missingLeft: false });
        copy(left, hooks[0]);
        copy(right, hooks[1]);
      } else if (typeof distribution === 'number') {
        addLeaf(grown.tree, hook, [distribution]);
      } else {
        const shares = distribution.getRow(0);
        const vote = shares.indexOf(Math.max(...shares));
        addLeaf(
          grown.tree,
          hook,
          Array.from({ length: classCount }, (_, index) => +(index === vote)),
        );
      }
    };
    copy(root, undefined);
    return grown;
  });
}
