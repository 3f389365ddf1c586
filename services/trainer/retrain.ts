// `npm run train -- [--data DIR] [--out DIR] [NAME...]`: trains the shipped models again, each from the files that its
// recipe lists under `shipped`.
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { EmberlineError, InputError, UsageError } from '../../lib/support/errors.js';
import { stderrLog as log } from '../../lib/support/log.js';
import { packagePath } from '../../lib/support/package.js';
import { loadRecipe, shippedRecipes } from './recipe.js';
import { summaryOf } from './report.js';
import { runRecipe } from './run.js';

async function retrain(): Promise<void> {
  const { values, positionals } = parseArgs({
    options: { data: { type: 'string' }, out: { type: 'string' } },
    allowPositionals: true,
  });
  const { data = packagePath('..', 'shared', 'data'), out = packagePath('models') } = values;
  const recipes =
    positionals.length > 0
      ? positionals.map((name) => loadRecipe(name))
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
    const metrics = await runRecipe(recipe, {
      paths,
      out: join(out, recipe.name),
      threads: availableParallelism(),
      log,
    });
    process.stdout.write(summaryOf(metrics));
  }
}

try {
  await retrain();
} catch (error) {
  if (!(error instanceof EmberlineError)) throw error;
  log.info(`Error: ${error.message}`);
  process.exitCode = error instanceof UsageError ? 2 : 1;
}
