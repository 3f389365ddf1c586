// `node dist/bench/accuracy/compare.js [--data DIR] [--python FILE] [CASE...]`: our test scores beside
// scikit-learn's and LightGBM's, on the same rows and features at equal settings. Fails past a gap of 0.01.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { silentLog } from '../../lib/support/log.js';
import { pick, rowsOf } from '../../lib/ml/models/frame.js';
import { prepare } from '../../lib/ml/models/preparation.js';
import { packagePath } from '../../lib/support/package.js';
import { examplesForTraining } from '../../services/trainer/examples.js';
import { loadRecipe, metricsOf, trainModel } from '../../services/trainer/index.js';
import { markdownTable } from '../../services/trainer/markdown.js';
import type { Learner } from '../../services/trainer/recipe-schema.js';
import type { Trained } from '../../services/trainer/train.js';

const MOST_GAP = 0.01;

const LEARNERS: Record<string, Learner> = {
  tree: { kind: 'tree', maxDepth: 5, minLeafRows: 20 },
  forest: { kind: 'forest', trees: 40, maxDepth: 12, minLeafRows: 5, featureFraction: 0.3 },
  boosting: {
    kind: 'boosting',
    trees: 50,
    maxLeaves: 31,
    learningRate: 0.1,
    minLeafRows: 20,
    minLeafHessian: 1,
    l2: 1,
  },
};

const WEATHER = { recipe: 'low-humidity', file: 'weather/daily_weather.csv', seeds: 20 };

/** A small table's scores move with the split, so they are averaged over several. */
const TASKS: Record<
  string,
  { recipe: string; file: string; seeds: number; changes?: Record<string, unknown> }
> = {
  'fire-size': { recipe: 'fire-size', file: 'fpa-fod/fod_2014_2015_random80pct.csv.gz', seeds: 1 },
  'land-cover': {
    recipe: 'land-cover',
    file: 'lidar/lidarhd.parquet',
    seeds: 1,
    changes: { sample: { rows: 100_000 } },
  },
  'low-humidity': WEATHER,
  humidity: { ...WEATHER, changes: { label: { column: 'relative_humidity_3pm', classes: null } } },
};

type Scores = Record<string, number>;

function installPeers(): string {
  const folder = packagePath('.cache', 'accuracy-peers');
  const python = join(folder, 'bin', 'python');
  if (!existsSync(python)) execFileSync('python3', ['-m', 'venv', folder]);
  const requirements = packagePath('bench', 'accuracy', 'requirements.txt');
  execFileSync(python, ['-m', 'pip', 'install', '-q', '-r', requirements], { stdio: ['ignore', 2, 2] });
  return python;
}

function ourScores(trained: Trained): Scores {
  const { accuracy, weighted_f1, rmse, baseline } = metricsOf(trained);
  return rmse === undefined
    ? { accuracy: accuracy!, weighted_f1: weighted_f1! }
    : { relative_rmse: rmse / baseline.rmse! };
}

/** Writes 32-bit floats, a column after the other, with the label last. */
function writeRows({ model, frame, labels }: Trained, rows: Int32Array, path: string): void {
  const { columns } = prepare(model.preparation, rowsOf(frame, rows));
  const all = [...columns, new Float32Array(pick(labels.targets, rows))];
  writeFileSync(path, Buffer.concat(all.map(({ buffer }) => Buffer.from(buffer))));
}

const { values, positionals } = parseArgs({
  options: { data: { type: 'string' }, python: { type: 'string' } },
  allowPositionals: true,
});
const { data = packagePath('..', 'shared', 'data'), python = installPeers() } = values;
const scratch = mkdtempSync(join(tmpdir(), 'emberline-accuracy-'));
const table: string[][] = [];
try {
  for (const [name, task] of Object.entries(TASKS)) {
    if (positionals.length > 0 && !positionals.includes(name)) continue;
    const plain = {
      learner: null,
      tune: null,
      secondStage: null,
      split: { validation: null },
      ...task.changes,
    };
    const { examples } = await examplesForTraining(
      loadRecipe(task.recipe, plain, { learner: LEARNERS.tree }),
      [join(data, task.file)],
      silentLog,
    );
    for (const learner of Object.values(LEARNERS)) {
      const ours: Scores[] = [];
      const jobs: object[] = [];
      for (let seed = 1; seed <= task.seeds; seed++) {
        const trained = await trainModel(loadRecipe(task.recipe, plain, { learner, seed }), examples);
        ours.push(ourScores(trained));
        const [train, test] = ['train', 'test'].map((part) => join(scratch, `${part}-${seed}`));
        writeRows(trained, trained.trainRows, train);
        writeRows(trained, trained.testRows, test);
        jobs.push({
          train,
          test,
          learner,
          seed,
          features: trained.importance.length,
          classes: !!trained.labels.classes,
        });
      }
      const output = execFileSync(python, [packagePath('bench', 'accuracy', 'peers.py')], {
        input: JSON.stringify(jobs),
        encoding: 'utf8',
      });
      const theirs = JSON.parse(output) as Scores[];
      for (const score of Object.keys(ours[0])) {
        const [our, their] = [ours, theirs].map(
          (runs) => runs.reduce((sum, run) => sum + run[score], 0) / runs.length,
        );
        if (!(Math.abs(our - their) <= MOST_GAP)) process.exitCode = 1;
        const peer = learner.kind === 'boosting' ? 'LightGBM' : 'scikit-learn';
        table.push([
          name,
          learner.kind,
          peer,
          score,
          ...[our, their, our - their].map((value) => value.toFixed(4)),
        ]);
      }
    }
  }
} finally {
  rmSync(scratch, { recursive: true });
}
console.log(markdownTable(['Task', 'Learner', 'Peer', 'Score', 'Ours', 'Theirs', 'Gap'], table));
