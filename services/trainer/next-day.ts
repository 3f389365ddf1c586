// How a model of the next day's FRP is judged. Nine in ten open fires are not seen the next day, and a few
// give thousands of MW, so errors are taken of log(1 + MW): being off tenfold costs the same at any size.
import { predictFitted } from '../../lib/ml/models/model.js';
import { pick, rowsOf, type Frame } from '../../lib/ml/models/frame.js';
import { range } from '../../lib/ml/trees/random.js';
import { fitRanges, rangeOf, type RangeKnot } from '../scorer/index.js';
import type { Review } from './builder.js';
import { markdownTable } from './markdown.js';
import { scoresOf } from './metrics.js';
import type { Trained } from './train.js';

/** Below this the range is mostly 0 to 0, and holds far more often than it claims. */
const BURNING_MW = 10;

export interface NextDayScores {
  rows: number;
  /** By rule: the root mean squared error of log(1 + MW), and the plain errors. */
  rules: Record<string, { rmsle: number; rmse?: number; mae?: number }>;
  /** How often the range held what followed: for all fires, and for those predicted at `BURNING_MW` or more. */
  held: number;
  held_burning: number;
  /** The sum of the predictions, divided by that of what followed. */
  sum_ratio: number;
}

export function judgeNextDay(
  looks: Frame,
  predicted: Float64Array,
  knots: readonly RangeKnot[],
): NextDayScores {
  const observed = looks.column('next_frp_mw').numbers;
  const errorsOf = (values: Float64Array): NextDayScores['rules'][string] => ({
    rmsle: scoresOf(observed.map(Math.log1p), { width: 1, values: values.map(Math.log1p) }).rmse!,
    ...scoresOf(observed, { width: 1, values }),
  });
  const heldShare = (rows: Int32Array): number =>
    rows.filter((row) => {
      const [low, high] = rangeOf(knots, predicted[row]);
      return low <= observed[row] && observed[row] <= high;
    }).length / rows.length;
  const sum = (values: Float64Array): number => values.reduce((a, b) => a + b, 0);
  return {
    rows: looks.rows,
    rules: {
      model: errorsOf(predicted),
      zero: errorsOf(predicted.map(() => 0)),
      'same as the last 24 hours': errorsOf(looks.column('frp_24h_mw').numbers),
    },
    held: heldShare(range(looks.rows)),
    held_burning: heldShare(range(looks.rows).filter((row) => predicted[row] >= BURNING_MW)),
    sum_ratio: sum(predicted) / sum(observed),
  };
}

/** The test rows judge ranges from the training rows alone. The saved ones are of the saved model's rows. */
export function reviewNextDay({
  recipe,
  frame,
  trainRows,
  testRows,
  judged,
  model,
  testPredictions,
}: Trained): Review {
  if (recipe.label.column !== 'next_frp_mw' || model.classes) return {};
  const megawatts = (values: Float64Array): Float64Array => values.map((value) => Math.max(0, value));
  const rangesOf = (fitted: typeof model, rows: Int32Array): RangeKnot[] =>
    fitRanges(
      megawatts(predictFitted(fitted, rowsOf(frame, rows)).values),
      pick(frame.column('next_frp_mw').numbers, rows),
    );
  const scores = judgeNextDay(
    rowsOf(frame, testRows),
    megawatts(testPredictions.values),
    rangesOf(judged, trainRows),
  );
  const ranges = rangesOf(model, recipe.refit ? range(frame.rows) : trainRows);
  const percent = (share: number): string => (Number.isNaN(share) ? 'none' : `${Math.round(100 * share)}%`);
  return {
    extras: { ranges },
    metrics: { next_day: scores },
    sections: {
      'On a log scale': markdownTable(
        ['Test rows', 'RMSE of log(1 + MW)'],
        Object.entries(scores.rules).map(([name, { rmsle }]) => [name, rmsle]),
      ),
      'The 80% range':
        `On the test rows it held ${percent(scores.held)} of what followed, and ${percent(scores.held_burning)} ` +
        `where ${BURNING_MW} MW or more was predicted.\n\n${markdownTable(['Predicted MW', 'Low', 'High'], ranges)}`,
    },
  };
}
