import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { loadModel, predict } from '../lib/ml/models/index.js';
import { InputError, UsageError } from '../lib/support/errors.js';
import type { Log } from '../lib/support/log.js';
import { packagePath } from '../lib/support/package.js';
import {
  examplesForPredicting,
  loadRecipe,
  predictionsCsv,
  refuseOverwriting,
  runRecipe,
  shippedRecipes,
  writeLines,
} from '../services/trainer/index.js';

export { loadRecipe, runRecipe, summaryOf } from '../services/trainer/index.js';

/** Writes a model's predictions for the rows of `paths` as CSV, to a file or a stream. */
export async function predictFiles(
  source: string,
  paths: string[],
  { out, keep }: { out: string | Writable; keep: string[] },
  log: Log,
): Promise<void> {
  if (typeof out === 'string') refuseOverwriting(out, paths);
  const model = loadModel(source);
  const { examples, kept } = await examplesForPredicting(model, paths, keep, log);
  const lines = predictionsCsv(model, predict(model, examples), kept);
  await (typeof out === 'string' ? writeLines(lines, out) : pipeline(lines, out, { end: false }));
  log.info(`Predicted ${examples.rows} rows with ${model.name} ${model.version}.`);
}

/** Trains the named shipped models, or all, from the files that their recipes list. Yields each one's metrics. */
export async function* retrain(
  names: string[],
  {
    data = packagePath('..', 'shared', 'data'),
    out = packagePath('models'),
  }: { data?: string; out?: string },
  log: Log,
): AsyncGenerator<Awaited<ReturnType<typeof runRecipe>>> {
  const recipes =
    names.length > 0
      ? names.map((name) => loadRecipe(name))
      : shippedRecipes()
          .map((name) => loadRecipe(name))
          .filter(({ shipped }) => shipped);
  const runs = recipes.map((recipe) => {
    if (!recipe.shipped) throw new UsageError(`${recipe.name} ships no model. Use emberline train.`);
    const paths = recipe.shipped.map((path) => join(data, path));
    const absent = paths.find((path) => !path.includes('*') && !existsSync(path));
    if (absent)
      throw new InputError(
        `${recipe.name} is trained on ${absent}, which is absent. Name the data's folder with --data.`,
      );
    return { recipe, paths };
  });
  for (const { recipe, paths } of runs) {
    log.info(`Training ${recipe.name}.`);
    yield await runRecipe(recipe, {
      paths,
      out: join(out, recipe.name),
      threads: availableParallelism(),
      log,
    });
  }
}
