import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fitRanges, rangeOf } from '../../../services/scorer/predictions/range.js';
import { conditioned } from '../../../services/scorer/predictions/size-class.js';

const sum = (values) => values.reduce((a, b) => a + b, 0);
const share = fc.integer({ min: 0, max: 1000 }).map((n) => n / 1000);
const acres = fc.oneof(
  fc.integer({ min: 0, max: 6000 }),
  fc.constantFrom(0.25, 10, 100, 300, 1000, 5000, 300_000),
);

test('size classes agree with the size reached and with the chance of 1,000 acres, whatever the prior', () => {
  const prior = fc.array(share, { minLength: 7, maxLength: 7 });
  fc.assert(
    fc.property(prior, acres, fc.option(share), (odds, size_acres, probability) => {
      const found = conditioned(odds, { size_acres, probability });
      const passed = [0.25, 10, 100, 300, 1000, 5000].filter((end) => size_acres >= end).length;
      expect([sum(found), sum(found.slice(0, passed))]).toEqual([expect.closeTo(1), 0]);
      if (probability !== null && size_acres < 1000) expect(sum(found.slice(5))).toBeCloseTo(probability);
    }),
  );
});

test('a fire near the top of its class is likelier to leave it than one near the bottom', () => {
  const prior = [0.5, 0.35, 0.1, 0.025, 0.012, 0.009, 0.004];
  const [low, high] = [1100, 4500].map((size_acres) => conditioned(prior, { size_acres, probability: 1 })[6]);
  expect([low, high]).toEqual([expect.closeTo(0.32), expect.closeTo(0.87)]);
});

test('a range holds four in five of what follows, and always its own prediction', () => {
  const noise = (row) => Math.exp(4 * (((row * 0.618034) % 1) - 0.5));
  const predicted = Float64Array.from({ length: 5000 }, (_, row) => 10 * 1.001 ** row);
  const knots = fitRanges(
    predicted,
    predicted.map((mw, row) => mw * noise(row)),
  );
  const held = predicted.filter((mw, row) => {
    const [low, high] = rangeOf(knots, mw);
    return low <= mw * noise(row + 7777) && mw * noise(row + 7777) <= high;
  });
  expect(held.length / predicted.length).toBeCloseTo(0.8, 1);
  for (const mw of [0, 0.01, 1e6])
    expect([rangeOf(knots, mw)[0] <= mw, mw <= rangeOf(knots, mw)[1]]).toEqual([true, true]);
});
