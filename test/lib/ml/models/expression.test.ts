import { expect, test } from 'vitest';
import { evaluate, sourcesOf, withDerived } from '../../../../lib/ml/models/expression.js';
import { cellAt, frameOf } from '../../../../lib/ml/models/frame.js';

const frame = frameOf([
  { x: 1, Cause: 'Arson', 'wind speed': 5, tile: 'a' },
  { x: 4, Cause: 'Lightning', 'wind speed': 7, tile: 'a' },
  { x: null, Cause: '', 'wind speed': 9, tile: 'b' },
]);

const cells = (column) => Array.from(column.numbers, (_, row) => cellAt(column, row));

test.each([
  ['-x + 2 * 3', [5, 2, NaN]],
  ['x / (x - 1)', [NaN, 4 / 3, NaN]],
  ['x < 2 || x > 9', [1, 0, NaN]],
  ["cause == 'Arson'", [1, 0, NaN]],
  ["!oneOf(CAUSE, 'Lightning', 'Natural')", [1, 0, NaN]],
  ["x > 2 ? 'large' : null", [NaN, 'large', NaN]],
  ['coalesce(x, 0) + isMissing(x)', [1, 4, 1]],
  ["column('wind speed') - groupMin(column('wind speed'), tile)", [0, 2, 0]],
  ['groupMean(x, tile)', [2.5, 2.5, NaN]],
])('%s gives %j', (expression, expected) => {
  expect(cells(evaluate(expression, frame))).toEqual(expected);
});

test.each([
  2457082.5,
  '2457082.5',
  '2015-03-01',
  '2015-03-01 23:59:00',
  '3/1/2015',
  '2015-03',
  20150301,
  42064,
  16495,
  Date.UTC(2015, 2, 1, 12),
])('the date %s is day 60 of its year', (date) =>
  expect(cells(evaluate('dayOfYear(date)', frameOf([{ date }])))).toEqual([60]),
);

test('one date that can only be day-first settles the whole column', () => {
  expect(cells(evaluate('month(date)', frameOf([{ date: '01/03/2015' }, { date: '25/03/2015' }])))).toEqual([
    3, 3,
  ]);
});

test.each([
  ['x +', 'Cannot read the expression "x +"'],
  ['process.exit(1)', 'is not known'],
  ['constructor(x)', '"constructor" is not known'],
  ['x.y', 'only columns'],
  ['min(x)', 'min takes 2 arguments, not 1'],
  ['y', 'has no column y'],
  ['Cause + 1', 'Column Cause must hold numbers, but holds "Arson"'],
  ['year(Cause)', 'Column Cause must hold dates, but holds "Arson"'],
])('%s is refused', (expression, message) => {
  expect(() => evaluate(expression, frame)).toThrow(message);
});

test('a derived column may replace the column that it reads, and only what is used counts as a source', () => {
  const derived = { x: 'x * 2', unused: 'absent + 1', y: 'X + 1' };
  expect(cells(withDerived(frame, derived).column('y'))).toEqual([3, 9, NaN]);
  expect(sourcesOf(['y'], derived)).toEqual({ inputs: ['x'], derived: { x: 'x * 2', y: 'X + 1' } });
});
