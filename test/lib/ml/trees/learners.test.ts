import fc from 'fast-check';
import { RandomForestClassifier } from 'ml-random-forest';
import { describe, expect, test } from 'vitest';
import { likeliest } from '../../../../lib/ml/models/predictor.js';
import { binFeatures, ruleOf, startOfFeature } from '../../../../lib/ml/trees/bins.js';
import { scoresOf } from '../../../../services/trainer/metrics.js';
import { fit, madeUp, matrixOf } from './made-up.js';

const TREES = [
  { kind: 'tree' },
  { kind: 'forest', trees: 15 },
  { kind: 'boosting', trees: 60, learningRate: 0.3 },
];
const quadrant = ([a, b]) => (a < 0.3 ? 0 : b < 0.6 ? 1 : 2);

describe.each(TREES)('$kind', (learner) => {
  test('learns classes, and credits the features that decide them', async () => {
    const { outputs, importance } = await fit(learner, madeUp(2000, 3, 3, quadrant));
    const unseen = madeUp(500, 3, 3, quadrant, 2);
    expect(scoresOf(unseen.targets, outputs(unseen.features)).accuracy).toBeGreaterThan(0.98);
    expect(importance[2]).toBeLessThan(0.1 * Math.min(importance[0], importance[1]));
  });

  test('learns a number, even far from zero', async () => {
    const curve = ([a, b]) => 1e9 + 10 * a * b;
    const { outputs } = await fit(learner, madeUp(2000, 2, 0, curve));
    const unseen = madeUp(500, 2, 0, curve, 2);
    expect(scoresOf(unseen.targets, outputs(unseen.features)).rmse).toBeLessThan(0.3);
  });

  test('learns what a missing value means', async () => {
    const examples = madeUp(900, 1, 2, ([a]) => a < 0.3);
    examples.features.columns[0].fill(NaN, 0, 200);
    examples.targets.fill(1, 0, 200);
    const { at } = await fit(learner, examples);
    expect([at(NaN)[1], at(0.1)[1], at(0.9)[0]].map(Math.round)).toEqual([1, 1, 1]);
  });

  test('follows row weights', async () => {
    const examples = madeUp(2000, 1, 2, (_, random) => random() < 0.5);
    examples.features.columns[0].fill(1);
    const { at } = await fit(learner, {
      ...examples,
      weights: examples.targets.map((target) => (target ? 9 : 1)),
    });
    expect(at(1)[1]).toBeCloseTo(0.9, 1);
  });

  test('gives probabilities for any small table, however odd', async () => {
    const cell = fc.constantFrom(NaN, 0, -0, 1, 1e-40, -3e38, 3e38, 2.5);
    const tables = fc.array(fc.tuple(cell, cell, fc.integer({ min: 0, max: 2 })), {
      minLength: 1,
      maxLength: 30,
    });
    const property = fc.asyncProperty(tables, async (rows) => {
      const features = matrixOf(rows.map((row) => row.slice(0, 2)));
      const examples = { features, targets: Float64Array.from(rows, (row) => row[2]), classCount: 3 };
      const { values } = (await fit({ ...learner, trees: 3, minLeafRows: 1 }, examples)).outputs(features);
      rows.forEach((_, row) =>
        expect(values[3 * row] + values[3 * row + 1] + values[3 * row + 2]).toBeCloseTo(1, 3),
      );
    });
    await fc.assert(property, { numRuns: 40 });
  });
});

test('a tree takes the split that lowers Gini impurity most', async () => {
  const tables = fc.array(fc.tuple(fc.nat(9), fc.nat(9), fc.nat(2)), { minLength: 2, maxLength: 40 });
  const impurity = (rows) =>
    rows.length -
    [0, 1, 2].reduce((sum, c) => sum + rows.filter((row) => row[2] === c).length ** 2, 0) /
      (rows.length || 1);
  const after = (rows, feature, threshold) =>
    impurity(rows.filter((row) => row[feature] < threshold)) +
    impurity(rows.filter((row) => row[feature] >= threshold));
  await fc.assert(
    fc.asyncProperty(tables, async (rows) => {
      const examples = {
        features: matrixOf(rows.map((row) => row.slice(0, 2))),
        targets: Float64Array.from(rows, (row) => row[2]),
        classCount: 3,
      };
      const [tree] = (await fit({ kind: 'tree', maxDepth: 1 }, examples)).predictor.trees;
      const best = Math.min(...rows.flatMap((row) => [after(rows, 0, row[0]), after(rows, 1, row[1])]));
      expect(after(rows, tree.feature[0] ?? 0, tree.threshold[0] ?? 0)).toBeCloseTo(best, 9);
    }),
  );
});

test('a tree keeps to its depth and to the fewest rows of a leaf', async () => {
  const examples = madeUp(1000, 3, 0, (_, random) => random());
  const { values } = (await fit({ kind: 'tree', maxDepth: 5, minLeafRows: 20 }, examples)).outputs(
    examples.features,
  );
  const sizes = [...new Set(values)].map((leaf) => values.filter((value) => value === leaf).length);
  expect(sizes.length).toBeGreaterThan(5);
  expect(sizes.length).toBeLessThanOrEqual(32);
  expect(Math.min(...sizes)).toBeGreaterThanOrEqual(20);
});

test('a saved threshold sends every value the way that its bin went', () => {
  const columns = fc.array(fc.float({ noNaN: true, noDefaultInfinity: true }), {
    minLength: 1,
    maxLength: 80,
  });
  fc.assert(
    fc.property(columns, fc.integer({ min: 2, max: 20 }), (values, bins) => {
      const binned = binFeatures({ rows: values.length, columns: [Float32Array.from(values)] }, bins);
      expect(binned.edges[0].length).toBeLessThan(bins);
      for (let bin = 1; bin <= binned.edges[0].length; bin++) {
        const { threshold } = ruleOf(binned, { feature: 0, bin, missingLeft: false });
        const byBin = values.map((_, row) => binned.bytes[startOfFeature(0, values.length) + 4 * row] <= bin);
        expect(values.map((value) => value < Math.fround(threshold))).toEqual(byBin);
      }
    }),
  );
});

test.each([
  ['a forest', { kind: 'forest', trees: 40, maxDepth: 4 }, 10_000, 3],
  ['boosting, a class a thread', { kind: 'boosting', trees: 40, maxLeaves: 4, rowFraction: 0.5 }, 10_000, 3],
  [
    'boosting, one tree in two threads',
    { kind: 'boosting', trees: 25, maxLeaves: 4, featureFraction: 0.8 },
    40_000,
    2,
  ],
])('threads change nothing in %s', async (_, learner, rows, classCount) => {
  const examples = madeUp(rows, 32, classCount, ([a, b], random) =>
    Math.floor(((a + b + random()) / 3) * classCount),
  );
  const [one, two] = [
    await fit(learner, examples, { threads: 1 }),
    await fit(learner, examples, { threads: 2 }),
  ];
  expect(two.predictor).toEqual(one.predictor);
});

test('the seed decides a forest', async () => {
  const examples = madeUp(200, 3, 3, quadrant);
  const grow = async (seed) => (await fit({ kind: 'forest', trees: 3 }, examples, { seed })).predictor;
  expect(await grow(1)).toEqual(await grow(1));
  expect(await grow(1)).not.toEqual(await grow(2));
});

test.each([{ kind: 'boosting', trees: 30, minLeafRows: 5 }, { kind: 'logistic' }])(
  '$kind never falls along a rising monotone feature',
  async (learner) => {
    const examples = madeUp(
      1500,
      2,
      2,
      ([a, b], random) => random() < 0.5 + 0.3 * Math.sin(6 * a) + 0.2 * (b - 0.5),
    );
    const falls = ({ at }) =>
      [0.1, 0.5, 0.9].some((b) =>
        Array.from({ length: 50 }, (_, a) => at(a / 50, b)[1]).some((p, a, all) => p < all[a - 1]),
      );
    expect(falls(await fit(learner, examples))).toBe(true);
    expect(falls(await fit(learner, examples, { monotone: [1, 0] }))).toBe(false);
  },
);

test.each(['poisson', 'tweedie'])(
  'the %s loss finds the mean of amounts that are mostly zero',
  async (loss) => {
    const examples = madeUp(6000, 1, 0, ([a], random) => (random() < 0.2 ? (a < 0.5 ? 5 : 500) : 0));
    const { at } = await fit(
      { kind: 'boosting', loss, trees: 60, learningRate: 0.3, maxLeaves: 2, bins: 2 },
      examples,
    );
    expect(at(0.1)[0]).toBeLessThan(5);
    expect(at(0.9)[0] / 100).toBeCloseTo(1, 0.7);
  },
);

test('the Poisson loss is not thrown by a few huge amounts', async () => {
  const { at } = await fit(
    { kind: 'boosting', loss: 'poisson', trees: 80, learningRate: 0.3 },
    madeUp(5000, 1, 0, ([a]) => (a > 0.99 ? 1e5 : 1)),
  );
  expect(at(0.999)[0] / 1e5).toBeCloseTo(1, 1);
});

describe('ml-random-forest', () => {
  const noisy = ([a, b], random) => quadrant([a + 0.1 * random(), b]);
  const [examples, unseen] = [madeUp(200, 3, 3, noisy), madeUp(1000, 3, 3, noisy, 2)];
  const listed = ({ features, targets }) =>
    Array.from(targets, (_, row) => features.columns.map((values) => values[row]));

  test('is as accurate as our forest, and predicts the same once copied into our form', async () => {
    const theirs = new RandomForestClassifier({
      nEstimators: 9,
      maxFeatures: 3,
      replacement: false,
      noOOB: true,
      seed: 1,
      treeOptions: { maxDepth: 16 },
    });
    theirs.train(listed(examples), [...examples.targets]);
    const copied = (await fit({ kind: 'ml-random-forest', trees: 9 }, examples)).outputs(unseen.features);
    const expected = theirs.predict(listed(unseen));
    const isClear = (row) => Math.max(...copied.values.subarray(3 * row, 3 * row + 3)) > 0.5;
    expect([...likeliest(copied)].filter((_, row) => isClear(row))).toEqual(
      expected.filter((_, row) => isClear(row)),
    );

    const ours = (await fit({ kind: 'forest', trees: 9, featureFraction: 1 }, examples)).outputs(
      unseen.features,
    );
    expect(
      Math.abs(scoresOf(unseen.targets, ours).accuracy - scoresOf(unseen.targets, copied).accuracy),
    ).toBeLessThan(0.02);
  });

  test('predicts numbers too', async () => {
    const { at } = await fit(
      { kind: 'ml-random-forest', trees: 5 },
      madeUp(100, 1, 0, ([a]) => 10 * a),
    );
    expect(at(0.5)[0]).toBeCloseTo(5, 0);
  });

  test('refuses a table that would take it hours', async () => {
    await expect(
      fit(
        { kind: 'ml-random-forest' },
        madeUp(5001, 1, 2, ([a]) => a < 0.5),
      ),
    ).rejects.toThrow('at most 5000 rows');
  });
});

describe('linear models', () => {
  test('regression finds exact weights, though one feature repeats another', async () => {
    const examples = madeUp(300, 2, 0, ([a, b]) => 4 + 3 * a - 2 * b);
    examples.features.columns.push(examples.features.columns[0]);
    const { predictor } = await fit({ kind: 'linear', l2: 0 }, examples);
    const [a, b, again] = predictor.weights[0];
    [predictor.base[0], a + again, b].forEach((value, index) =>
      expect(value).toBeCloseTo([4, 3, -2][index], 5),
    );
  });

  test('the ridge penalty shrinks a slope by the textbook amount', async () => {
    const examples = { features: matrixOf([[-1], [1]]), targets: Float64Array.of(-3, 3), classCount: 0 };
    expect((await fit({ kind: 'linear', l2: 4 }, examples)).predictor.weights[0][0]).toBeCloseTo(
      6 / (2 + 4),
      9,
    );
  });

  test.each([2, 3])(
    'logistic regression gives each of %i classes its share of a group',
    async (classCount) => {
      const examples = madeUp(600, 1, classCount, ([a], random) =>
        Math.floor(random() ** (a < 0.5 ? 1 : 3) * classCount),
      );
      const groups = (examples.features.columns[0] = examples.features.columns[0].map(Math.round));
      const { at } = await fit({ kind: 'logistic', l2: 0 }, examples);
      for (const group of [0, 1]) {
        const targets = examples.targets.filter((_, row) => groups[row] === group);
        at(group).forEach((p, index) =>
          expect(p).toBeCloseTo(targets.filter((target) => target === index).length / targets.length, 3),
        );
      }
    },
  );

  test('logistic regression stays finite when the classes can be separated', async () => {
    const { at } = await fit(
      { kind: 'logistic', l2: 0 },
      madeUp(100, 1, 2, ([a]) => a > 0.5),
    );
    expect([at(0)[1], at(1)[1]].map(Math.round)).toEqual([0, 1]);
  });
});
