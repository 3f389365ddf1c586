// `node dist/bench/accuracy/next-day.js [DATA]`: the shipped next-day-intensity model beside zero and "same as the
// last 24 hours", in other years than its own. It fails if either rule
// has the smaller error of log(1 + MW) in any of them.
import { join } from 'node:path';
import { stderrLog as log } from '../../lib/support/log.js';
import { cellAt, loadModel, predict, rowsOf } from '../../lib/ml/models/index.js';
import { packagePath } from '../../lib/support/package.js';
import { range } from '../../lib/ml/trees/random.js';
import { rangesIn } from '../../services/scorer/index.js';
import { loadBuilder } from '../../services/trainer/builder.js';
import { markdownTable } from '../../services/trainer/markdown.js';
import { judgeNextDay } from '../../services/trainer/next-day.js';

/** The looks whose last and next day lie within a stretch in which the files cover the whole country. */
const STRETCHES = [
  ['2001-01-03', '2001-12-29', 'firms/*_2001.csv.gz'],
  ['2019-08-02', '2019-09-29', 'firms/*_2019.csv.gz'],
  ['2020-09-27', '2020-10-02', 'firms/*_2020.csv.gz'],
  ['2022-01-03', '2022-07-16', 'season-2022/hms.csv.gz'],
  ['2025-03-26', '2025-03-31', 'firms/*_2025.csv.gz'],
];

const data = process.argv[2] ?? packagePath('..', 'shared', 'data');
const model = loadModel('next-day-intensity');
const builder = await loadBuilder('fire-days');
const table = [];
for (const [from, to, files] of STRETCHES) {
  const all = await builder.build([join(data, files)], { purpose: 'train', options: {}, log });
  const dayOf = (row: number): string => String(cellAt(all.column('time'), row)).slice(0, 10);
  const looks = rowsOf(
    all,
    range(all.rows).filter((row) => dayOf(row) >= from && dayOf(row) <= to),
  );
  const scores = judgeNextDay(looks, predict(model, looks).values, rangesIn(model.extras)!);
  const [ours, ...rivals] = Object.values(scores.rules);
  if (rivals.some(({ rmsle }) => rmsle <= ours.rmsle)) process.exitCode = 1;
  const errors = (['rmsle', 'mae', 'rmse'] as const).map((error) =>
    [ours, ...rivals].map((rule) => Number(rule[error]?.toPrecision(3))).join(', '),
  );
  table.push([
    `${from} to ${to}`,
    scores.rows,
    ...errors,
    scores.held,
    scores.held_burning,
    scores.sum_ratio,
  ]);
}
console.log('Each error is that of the model, of zero, and of the same as the last 24 hours.');
console.log(
  markdownTable(['Days', 'Rows', 'RMSLE', 'MAE', 'RMSE', 'In range', 'From 10 MW', 'Sum ÷ observed'], table),
);
