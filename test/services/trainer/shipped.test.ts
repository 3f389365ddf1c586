import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { silentLog } from '../../../lib/support/log.js';
import { loadModel } from '../../../lib/ml/models/index.js';
import { packagePath } from '../../../lib/support/package.js';
import { loadRecipe, runRecipe } from '../../../services/trainer/index.js';
import { shippedRecipes } from '../../../services/trainer/recipe.js';
import { scratch } from '../../support/cli.js';
import { needsSharedData, sharedPath } from '../../support/needs.js';

const recipes = shippedRecipes().map((name) => loadRecipe(name));

test.each(recipes.filter(({ shipped }) => shipped))(
  'the shipped $name loads, and its card and metrics are of its version',
  ({ name }) => {
    const { version } = loadModel(name);
    for (const file of ['card.md', 'metrics.json'])
      expect(readFileSync(packagePath('models', name, file), 'utf8')).toContain(version);
  },
);

describe('on the real data', () => {
  needsSharedData();
  const run = (name, path, changes = {}) =>
    runRecipe(loadRecipe(name, changes), {
      paths: [sharedPath(path)],
      out: scratch(),
      threads: 2,
      log: silentLog,
    });

  test("fire-size reaches its scores, and finds class G at twice a published study's precision", async () => {
    const { accuracy, weighted_f1, second_stage } = await run(
      'fire-size',
      'fpa-fod/fod_2014_2015_random80pct.csv.gz',
    );
    expect(accuracy).toBeGreaterThanOrEqual(0.65);
    expect(weighted_f1).toBeGreaterThanOrEqual(0.61);
    expect(second_stage.G.recall).toBeGreaterThanOrEqual(0.75);
    expect(second_stage.G.precision).toBeGreaterThanOrEqual(2 * 0.0099);
  });

  test('county-intensity beats the mean', async () => {
    const { rmse, baseline } = await run('county-intensity', 'wildfiredb/wildfiredb_10k.csv.bz2');
    expect(rmse).toBeLessThan(baseline.rmse);
  });

  test('low-humidity is right on three days of four', async () => {
    expect((await run('low-humidity', 'weather/daily_weather.csv')).accuracy).toBeGreaterThanOrEqual(0.75);
  });

  test('land-cover beats the baseline and finds vegetation, even on a fifth of the points', async () => {
    const { accuracy, baseline, classes } = await run('land-cover', 'lidar/lidarhd.parquet', {
      sample: { rows: 0.2 },
    });
    expect(accuracy).toBeGreaterThan(baseline.accuracy);
    expect(classes.vegetation.f1).toBeGreaterThanOrEqual(0.8);
  });
});
