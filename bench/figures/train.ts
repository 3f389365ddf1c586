// From a Parquet file to a saved model and its accuracy on held-out rows.
import { writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import type { Metrics } from '../../services/trainer/report.js';
import { checkAccuracy } from '../harness/agreement.js';
import { repeated, timeRatio, type Figure, type Side } from '../harness/figure.js';
import { lightgbmPeer, mllibPeer, type Peer } from '../harness/peers.js';
import { emberline, run, type Run } from '../harness/programs.js';
import { freshPath, shared, type Setup } from '../harness/setup.js';
import { CLASSES, FEATURES, examplesFile } from '../inputs/examples.js';

// Both sides get their settings from here. Boosting grows a tree for each class in each round: 100 in all.
const FOREST = { kind: 'forest', trees: 20, maxDepth: 10, minLeafRows: 1, bins: 32 };
const BOOSTING = {
  kind: 'boosting',
  trees: 25,
  maxLeaves: 31,
  learningRate: 0.1,
  minLeafRows: 20,
  l2: 1,
  bins: 255,
};

async function train(setup: Setup, name: string, learner: object, threads: number): Promise<Side<Run>> {
  const recipe = freshPath(setup, 'recipe.yaml');
  const label = { column: 'label', classes: CLASSES };
  const split = { time: 'held_out', testFrom: 1 };
  writeFileSync(recipe, JSON.stringify({ name: 'frp-class', label, features: FEATURES, split, learner }));
  const flags = ['--input', await examplesFile(setup), '--threads', String(threads), '--json'];
  return repeated(setup, name, () =>
    run(setup, emberline('train', recipe, ...flags, '--out', freshPath(setup, 'model'))),
  );
}

const onAllCores = (learner: object): ((setup: Setup) => Promise<Side<Run>>) =>
  shared((setup) => train(setup, 'Emberline', learner, availableParallelism()));
const forest = { learner: FOREST, ours: onAllCores(FOREST) };
const boosting = { learner: BOOSTING, ours: onAllCores(BOOSTING) };

function against(
  name: string,
  least: number,
  install: (setup: Setup) => Promise<Peer>,
  { learner, ours }: { learner: object; ours: (setup: Setup) => Promise<Side<Run>> },
): Figure {
  return {
    key: `train_vs_${name.toLowerCase()}`,
    unit: '×',
    aim: { least },
    needs: [install, examplesFile],
    async measure(setup) {
      const [peer, examples] = [await install(setup), await examplesFile(setup)];
      const settings = JSON.stringify({ ...learner, features: FEATURES, threads: availableParallelism() });
      const mine = await ours(setup);
      const theirs = await repeated(setup, name, () =>
        run(setup, peer(examples, settings, freshPath(setup, 'model'))),
      );
      const { accuracy, baseline, rows } = JSON.parse(mine.runs[0].stdout) as Metrics;
      if (rows.train !== setup.trainRows) throw new Error(`Emberline trained on ${rows.train} rows.`);
      const theirAccuracy = Number(theirs.runs[0].stdout.trim().split('\n').at(-1));
      return {
        ...timeRatio(theirs, mine, setup.trainRows),
        agreement: checkAccuracy(accuracy ?? NaN, theirAccuracy, baseline.accuracy ?? NaN),
      };
    },
  };
}

export const trainFigures: Figure[] = [
  against('MLlib', 8, mllibPeer, forest),
  against('LightGBM', 0.8, lightgbmPeer, boosting),
  {
    key: 'train_threads_gain',
    unit: '×',
    needs: [examplesFile],
    async measure(setup) {
      const usual = { ...(await forest.ours(setup)), name: `${availableParallelism()} threads` };
      return timeRatio(await train(setup, 'the forest on 1 thread', FOREST, 1), usual, setup.trainRows);
    },
  },
];
