// Backtests, as the cards and metrics give them.
import { percent, type Figures } from '../../../lib/ml/backtest/index.js';
import { isoOfDay } from '../../../lib/support/time.js';
import type { Damping } from '../../scorer/index.js';
import { markdownTable } from '../markdown.js';
import { meansOf, type Scored } from './calibration.js';
import type { Days } from './options.js';

export type Row = Figures & ReturnType<typeof meansOf>;

export const rowOf = ({ forecasts, ...figures }: Scored, damping?: Damping): Row => ({
  ...figures,
  ...meansOf(forecasts, damping),
});

export const span = ({ from, to }: Days): string => `${isoOfDay(from)} to ${isoOfDay(to)}`;

// prettier-ignore
const HEADER = [
  'Large fires', 'Forecasts', 'Told', 'Early', 'Surely early', 'Precision', 'Mean stated', 'Came true', 'Median lead (h)', 'False a day',
];

export const tableOf = (first: string, rows: Record<string, Row>): string =>
  markdownTable(
    [first, ...HEADER],
    Object.entries(rows).map(([name, row]) => [
      name,
      row.large_fires,
      row.alerts,
      ...[row.told, row.early, row.surely_early, row.precision, row.stated, row.came_true].map((share) =>
        percent(share),
      ),
      row.median_lead_hours?.toFixed(1),
      row.false_alerts_per_day.toFixed(1),
    ]),
  );

export const dampingText = ({ from, slope }: Damping): string =>
  `above ${from}, the log odds rise by ${slope} of the model's`;
