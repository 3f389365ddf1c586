import { outputsOf } from '../../../../lib/ml/models/predictor.js';
import { randomOf } from '../../../../lib/ml/trees/random.js';
import { learn } from '../../../../services/trainer/learners.js';

/** Examples with uniform features from 0 to 1, whose target is `targetOf(values, random)`. */
export function madeUp(rows, featureCount, classCount, targetOf, seed = 1) {
  const random = randomOf(seed);
  const columns = Array.from({ length: featureCount }, () => Float32Array.from({ length: rows }, random));
  const targets = Float64Array.from(
    { length: rows },
    (_, row) =>
      +targetOf(
        columns.map((values) => values[row]),
        random,
      ),
  );
  return { features: { rows, columns }, targets, classCount };
}

export const matrixOf = (rows) => ({
  rows: rows.length,
  columns: rows[0].map((_, feature) => Float32Array.from(rows, (row) => row[feature])),
});

export async function fit(learner, examples, { monotone = [], seed = 1, threads = 1 } = {}) {
  const learned = await learn(learner, examples, monotone, { seed, threads });
  return {
    ...learned,
    outputs: (matrix) => outputsOf(learned.predictor, matrix),
    at: (...values) => [...outputsOf(learned.predictor, matrixOf([values])).values],
  };
}
