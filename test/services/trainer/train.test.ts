import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { frameOf, outputColumn, predict } from '../../../lib/ml/models/index.js';
import { modelText, parseModel } from '../../../lib/ml/models/model-file.js';
import { prepare } from '../../../lib/ml/models/preparation.js';
import { randomOf, range } from '../../../lib/ml/trees/random.js';
import { metricsOf, trainModel } from '../../../services/trainer/index.js';
import { scoresOf } from '../../../services/trainer/metrics.js';
import { checkRecipe } from '../../../services/trainer/recipe.js';
import { Splitter } from '../../../services/trainer/split.js';

function table(count, rowOf, seed = 1) {
  const random = randomOf(seed);
  return Array.from({ length: count }, (_, index) => rowOf(random, index));
}

const BASE = { name: 'made-up', label: { column: 'y' }, features: ['x'], learner: { kind: 'linear', l2: 0 } };
const train = async (keys, rows, options = {}) =>
  trainModel(checkRecipe({ ...BASE, ...keys }), frameOf(rows), options);
const line = table(200, (random, day) => ({ day, x: 10 * random() })).map((row) => ({
  ...row,
  y: 100 + 30 * row.x,
}));

describe('preparation', () => {
  test('and all else is fitted without a look at the test rows', async () => {
    const keys = {
      features: ['x', 'day', { oneHot: 'kind' }, { frequency: ['kind'] }],
      label: { column: 'y', scale: 'standard' },
      impute: 'median',
      scale: 'min-max',
      pca: 3,
      split: { time: 'day', testFrom: 150 },
      tune: { grid: { l2: [0.1, 10] } },
    };
    const rows = line.map((row) => ({ ...row, kind: `k${row.day % 3}`, x: row.day % 7 ? row.x : null }));
    const changed = rows.map((row) => (row.day < 150 ? row : { ...row, x: 1e6, y: -5, kind: 'new' }));
    const [a, b] = [await train(keys, rows), await train(keys, changed)];
    expect(modelText(b.model)).toBe(modelText(a.model));
    expect(metricsOf(b).rmse).not.toBe(metricsOf(a).rmse);
  });

  test.each([
    [{ impute: 'median' }, [1, 2, 9, 2], 20],
    [{ impute: 0, scale: 'min-max' }, [0, 1 / 8, 1, -1 / 8], 19 / 8],
    [{ scale: 'standard' }, [-3, -2, 5, 0].map((step) => step / Math.sqrt(38 / 3)), 16 / Math.sqrt(38 / 3)],
  ])('%j', async (keys, expected, ofTwenty) => {
    const rows = [1, 2, 9, null, 20].map((x, day) => ({ x, day, y: day }));
    const { model } = await train({ ...keys, split: { time: 'day', testFrom: 4 } }, rows);
    expect(prepare(model.preparation, frameOf(rows)).columns[0]).toEqual(
      Float32Array.from([...expected, ofTwenty]),
    );
  });

  test('a category is the same as text or number, and an unseen one is none', async () => {
    const rows = table(90, (_, index) => ({
      geoid: ['06037', '06037', '41001'][index % 3],
      y: index % 3 === 2 ? 50 : 10,
    }));
    const { model, trainRows } = await train(
      { features: [{ oneHot: 'geoid' }, { frequency: ['geoid'] }] },
      rows,
    );
    const count = trainRows.filter((row) => row % 3 < 2).length;
    const { columns } = prepare(
      model.preparation,
      frameOf([{ geoid: 6037 }, { geoid: '06037' }, { geoid: 'other' }]),
    );
    expect(columns.map((values) => [...values])).toEqual([
      [1, 1, 0],
      [0, 0, 0],
      [count, count, 0],
    ]);
  });

  test('PCA keeps the one direction in which features vary', async () => {
    const trained = await train(
      { features: ['x', 'twice'], pca: 0.99 },
      line.map((row) => ({ ...row, twice: 2 * row.x })),
    );
    const { axes } = trained.model.preparation.pca;
    expect(axes).toHaveLength(1);
    expect(axes[0][1] / axes[0][0]).toBeCloseTo(2, 5);
    expect(metricsOf(trained).rmse).toBeLessThan(1e-3);
  });

  test.each([
    [{ scale: 'standard' }, (x) => 100 + 30 * x],
    [{ scale: 'min-max' }, (x) => 100 + 30 * x],
    [{ scale: 'log' }, (x) => Math.expm1(x)],
    [{ exposure: 'size' }, (x, size) => x * size],
  ])('a label with %j is predicted in its original scale, by the saved file too', async (label, truth) => {
    const rows = line.map(({ x, day }) => ({ x, size: day + 1, y: truth(x, day + 1) }));
    const { model } = await train({ label: { column: 'y', ...label } }, rows);
    const [value] = predict(parseModel(modelText(model), 'm.json'), frameOf([{ x: 3, size: 1000 }])).values;
    expect(value).toBeCloseTo(truth(3, 1000), 2);
  });
});

describe('splits', () => {
  const tables = fc.array(fc.record({ day: fc.nat(30), fire: fc.nat(40) }), {
    minLength: 150,
    maxLength: 200,
  });
  const check = (split, expectation) =>
    fc.assert(
      fc.property(tables, fc.nat(), (rows, seed) => {
        const splitter = new Splitter(split, frameOf(rows), seed);
        const { fit, held } = splitter.test(range(rows.length));
        const of = (indexes, key) => Array.from(indexes, (index) => rows[index][key]);
        expectation({ fit, held, of, count: rows.length, folds: () => splitter.validation(fit) });
      }),
      { numRuns: 25 },
    );

  test('at random, every row is on one side, in the asked shares', () =>
    check({ test: 0.3 }, ({ fit, held, count }) => {
      expect(Int32Array.of(...fit, ...held).sort()).toEqual(range(count));
      expect(Math.abs(held.length - 0.3 * count)).toBeLessThanOrEqual(0.5001);
    }));

  test('by group, no group is on both sides of any cut, and folds hold out each training row once', () =>
    check({ group: ['fire'], folds: 3 }, ({ fit, held, of, folds }) => {
      for (const cut of [{ fit, held }, ...folds()]) {
        expect(of(cut.fit, 'fire').filter((fire) => of(cut.held, 'fire').includes(fire))).toEqual([]);
      }
      expect(Int32Array.from(folds().flatMap((cut) => [...cut.held])).sort()).toEqual(fit);
    }));

  test('by time, training ends a gap before the test rows', () =>
    check({ time: 'day', gapDays: 2, test: 0.3 }, ({ fit, held, of }) => {
      expect(Math.min(...of(held, 'day')) - Math.max(...of(fit, 'day'))).toBeGreaterThan(2);
    }));

  test.each([1, 2, 3, 4, 5])(
    'stratified with seed %i, a class that fills few groups is on both sides',
    async (seed) => {
      const rows = table(1000, (random, index) => ({
        x: random(),
        tile: index % 100,
        y: index % 100 < 4 ? 'wood' : 'field',
      }));
      const split = { group: ['tile'], stratify: true, test: 0.25 };
      const { classes } = metricsOf(await train({ learner: { kind: 'tree' }, split, seed }, rows));
      expect([classes.wood.rows, classes.field.rows]).toEqual([10, 240]);
    },
  );

  test('by time and group, a group that runs into the test days is on neither side there', () => {
    const rows = [
      ['a', '2026-07-01'],
      ['a', '2026-07-07'],
      ['b', '2026-07-06'],
    ].map(([fire, at]) => ({ fire, at }));
    const splitter = new Splitter({ time: 'at', group: ['fire'], testFrom: '2026-07-06' }, frameOf(rows), 1);
    expect(splitter.test(range(3))).toEqual({ fit: Int32Array.of(0), held: Int32Array.of(2) });
  });
});

test('scores are those of the textbook', () => {
  const predicted = [0, 0, 1, 1, 1, 0];
  const values = Float64Array.from(
    predicted.flatMap((best) => [0, 1, 2, 3].map((index) => (index === best ? 0.7 : 0.1))),
  );
  const scores = scoresOf(Float64Array.of(0, 0, 0, 1, 1, 2), { width: 4, values });
  expect(scores.accuracy).toBeCloseTo(4 / 6);
  expect(scores.weighted_f1).toBeCloseTo((3 * (2 / 3) + 2 * 0.8) / 6);
  expect(scores.macro_f1).toBeCloseTo((2 / 3 + 0.8 + 0) / 3);
  expect(scores.log_loss).toBeCloseTo(-(4 * Math.log(0.7) + 2 * Math.log(0.1)) / 6);
  expect(scoresOf(Float64Array.of(0, 0), { width: 1, values: Float64Array.of(1, -7) })).toEqual({
    rmse: 5,
    mae: 4,
  });
});

describe('on validation rows', () => {
  const risky = (count, seed) =>
    table(count, (random) => ({ x: random() }), seed).map(({ x }, index) => ({
      x,
      y: randomOf(index + seed * count)() < 0.3 * x ** 3 ? 'rare' : 'plain',
    }));
  const boosting = { kind: 'boosting', trees: 30, maxLeaves: 3 };

  test('a grid picks the settings that do best, and scores a shorter ensemble as if trained alone', async () => {
    const keys = { learner: { kind: 'boosting', minLeafRows: 5 }, split: { folds: 3 } };
    const { learner, validation } = await train(
      { ...keys, tune: { grid: { trees: [2, 40], learningRate: [0.01, 0.3] } } },
      line,
    );
    expect(learner).toMatchObject({ trees: 40, learningRate: 0.3 });
    const alone = await train({ ...keys, tune: { grid: { trees: [2], learningRate: [0.01] } } }, line);
    expect(validation.trials[0].score).toBe(alone.validation.trials[0].score);
  });

  test('calibration undoes what class weights do to probabilities', async () => {
    const keys = { learner: boosting, classWeights: 'balanced', split: { folds: 3 } };
    const meanOf = ({ testPredictions }) =>
      outputColumn(testPredictions, 1).reduce((sum, p, _, all) => sum + p / all.length, 0);
    expect(meanOf(await train(keys, risky(4000, 1)))).toBeGreaterThan(0.3);
    expect(Math.abs(meanOf(await train({ ...keys, calibrate: true }, risky(4000, 1))) - 0.075)).toBeLessThan(
      0.015,
    );
  });

  test("a second stage's threshold gives about the asked recall of a class that is never the likeliest", async () => {
    const secondStage = { recall: { rare: 0.8 }, learner: boosting };
    const metrics = metricsOf(
      await train({ learner: boosting, secondStage, split: { test: 0.4, folds: 3 } }, risky(8000, 1)),
    );
    expect(metrics.classes.rare.recall).toBe(0);
    expect(Math.abs(metrics.second_stage.rare.recall - 0.8)).toBeLessThan(0.08);
    expect(metrics.second_stage.rare.precision).toBeGreaterThan(0.15);
  });
});

test('with refit the saved model learns from all rows, and the scores are still of unseen ones', async () => {
  const rows = line.map(({ day }) => ({ day, x: day, y: day < 160 ? 0 : 100 }));
  const trained = await train({ learner: { kind: 'tree' }, split: { time: 'day' }, refit: true }, rows);
  expect(metricsOf(trained).rmse).toBe(100);
  expect(predict(trained.model, frameOf([{ x: 190 }])).values[0]).toBe(100);
});

test('rows are filtered, then sampled, and those without a label are left out with a warning', async () => {
  const warnings = [];
  const rows = line.map((row) => ({ ...row, y: row.day < 10 ? '' : row.y }));
  const { frame } = await train({ where: 'day < 100', sample: { rows: 0.5 } }, rows, {
    log: { warn: (text) => warnings.push(text) },
  });
  expect(frame.rows).toBe(45);
  expect(frame.column('day').numbers.every((day) => day >= 10 && day < 100)).toBe(true);
  expect(warnings).toEqual(['Left out 10 rows without y.']);
});

test('progress only rises, and ends at 1', async () => {
  const steps = [];
  await train(
    { learner: { kind: 'forest', trees: 4 }, tune: { grid: { maxDepth: [2, 3] } }, refit: true },
    line,
    { onProgress: (done) => steps.push(done) },
  );
  expect(steps).toEqual(steps.toSorted((a, b) => a - b));
  expect(steps.slice(-2)).toEqual([1, 1]);
});

test.each([
  [{ featurs: ['x'] }, 'the top level has the unknown key featurs'],
  [{ learner: { kind: 'svm' } }, 'learner.kind must be one of tree, forest'],
  [{ learner: { kind: 'forest', trees: 0 } }, 'learner.trees must be >= 1'],
  [{ learner: { kind: 'tree', learningRate: 0.1 } }, 'the learner tree takes no learningRate'],
  [{ learner: { kind: 'forest' }, monotone: { x: 1 } }, 'the learner forest takes no monotone'],
  [{ tune: { grid: { l2: [-1] } } }, 'tune.grid.l2 must be >= 0'],
  [{ tune: { grid: { l2: [1] }, metric: 'accuracy' } }, 'does not fit a label of numbers'],
  [{ features: [{ onehot: 'x' }] }, 'features.0 has none of the forms'],
  [{ features: ['x', 'y'] }, 'The feature y would leak the answer'],
  [
    { features: ['z'], derive: { w: 'day', z: 'w + 1' }, forbid: ['DA*'] },
    'The feature z is computed from day, which would leak',
  ],
  [{ label: { column: 'high' }, derive: { high: 'x > 5' } }, 'The feature x would leak'],
  [{ monotone: { z: 1 } }, 'monotone names z, which is no feature'],
  [{ weight: 'w', derive: { w: 'x - 5' } }, 'must be a number of 0 or more'],
  [{ split: { time: 'day', testFrom: 999 } }, 'leaves no test rows'],
  [{ where: 'day < 0' }, 'none has a y and meets "day < 0"'],
  [{ learner: { kind: 'logistic' } }, 'too many for classes'],
  [{ label: { column: 'day', classes: [0, 1] } }, 'holds "2", which is in none of the classes 0, 1'],
  [{ label: { column: 'day', classes: { none: [-1] }, otherwise: 'all' } }, 'Every row is of the class all'],
])('%j is refused', async (keys, message) => {
  await expect(train(keys, line)).rejects.toThrow(message);
});
