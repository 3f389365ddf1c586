// `node dist/bench/accuracy/next-day.js [DATA]`: the shipped next-day-intensity model beside "same as the last 24
// hours", in other years than its own. No choice about the model was made on these days.
import { join } from 'node:path';
import { stderrLog as log } from '../../lib/support/log.js';
import { cellAt, loadModel, predict, rowsOf } from '../../lib/ml/models/index.js';
import { packagePath } from '../../lib/support/package.js';
import { range } from '../../lib/ml/trees/random.js';
import { loadBuilder } from '../../services/trainer/builder.js';
import { markdownTable } from '../../services/trainer/markdown.js';
import { scoresOf } from '../../services/trainer/metrics.js';

/** The looks whose last and next day lie within a stretch in which the files cover the whole country. */
const STRETCHES = [
  ['2019-08-02', '2019-09-29'],
  ['2020-09-27', '2020-10-02'],
  ['2025-03-26', '2025-03-31'],
];

const data = process.argv[2] ?? packagePath('..', 'shared', 'data');
const model = loadModel('next-day-intensity');
const builder = await loadBuilder('fire-days');
const table = [];
for (const [from, to] of STRETCHES) {
  const files = join(data, 'firms', `*_${from.slice(0, 4)}.csv.gz`);
  const all = await builder.build([files], { purpose: 'train', options: {}, log });
  const dayOf = (row: number): string => String(cellAt(all.column('time'), row)).slice(0, 10);
  const looks = rowsOf(
    all,
    range(all.rows).filter((row) => dayOf(row) >= from && dayOf(row) <= to),
  );
  const truth = looks.column('next_frp_mw').numbers;
  const { values } = predict(model, looks);
  const [ours, same] = [values, looks.column('frp_24h_mw').numbers].map((values) =>
    scoresOf(truth, { width: 1, values }),
  );
  const [predicted, observed] = [values, truth].map((amounts) => amounts.reduce((a, b) => a + b));
  table.push([
    `${from} to ${to}`,
    looks.rows,
    ours.rmse,
    same.rmse,
    ours.mae,
    same.mae,
    predicted / observed,
  ]);
}
console.log(
  markdownTable(
    ['Days', 'Rows', 'RMSE', 'Same as before', 'MAE', 'Same as before', 'Predicted ÷ observed sum'],
    table,
  ),
);
