import { expect, test } from 'vitest';
import { binFeatures, partition, startOfFeature } from '../../../../lib/ml/trees/bins.js';
import { histogramBuilder, offsetsOf } from '../../../../lib/ml/trees/histogram.js';
import { randomOf, range } from '../../../../lib/ml/trees/random.js';

const ROWS = 5000;
const random = randomOf(1);
const column = () => Float32Array.from({ length: ROWS }, () => (random() < 0.1 ? NaN : random()));
// More than one sweep takes, with a last group that is not full.
const binned = binFeatures({ rows: ROWS, columns: Array.from({ length: 23 }, column) }, 40);
const binAt = (feature, row) => binned.bytes[startOfFeature(feature, ROWS) + 4 * row];
const someRows = () => range(ROWS).filter((row) => row < 1500 || row % 3 > 0);

test('a histogram holds the sums of its rows, whether they lie together or apart', () => {
  const pairs = Float32Array.from({ length: 2 * ROWS }, () => Math.round(random() * 200) - 100);
  const offsets = offsetsOf(binned);
  const [histogram, expected] = [0, 1].map(() => new Float64Array(offsets.at(-1)));
  for (const row of someRows()) {
    for (let feature = 0; feature < binned.edges.length; feature++)
      for (const kind of [0, 1])
        expected[offsets[feature] + 2 * binAt(feature, row) + kind] += pairs[2 * row + kind];
  }
  histogramBuilder(binned, pairs)(someRows(), histogram);
  expect(histogram).toEqual(expected);
});

test.each([true, false])('a split keeps each side in order, with missing values left: %s', (missingLeft) => {
  const goesLeft = (row) => (binAt(5, row) === 0 ? missingLeft : binAt(5, row) <= 12);
  const rows = someRows();
  const [lefts, rights] = [rows.filter(goesLeft), rows.filter((row) => !goesLeft(row))];
  expect(partition(binned, { feature: 5, bin: 12, missingLeft }, rows, range(ROWS))).toBe(lefts.length);
  expect([...rows]).toEqual([...lefts, ...rights]);
});
