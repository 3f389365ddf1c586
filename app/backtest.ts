import { writeFileSync } from 'node:fs';
import { backtest, readAlerts, readIncidents, readPolls } from '../lib/ml/backtest/index.js';
import type { Backtest } from '../lib/ml/backtest/report.js';
import { imageFormatOf } from '../lib/reports/charts/image-format.js';
import type { Log } from '../lib/support/log.js';
import type { Values } from '../lib/support/settings/setting.js';
import { listOptionsOf, type readSettings } from '../services/ingest/index.js';

export { percent } from '../lib/ml/backtest/index.js';

export interface BacktestFiles extends Partial<Values<typeof readSettings>> {
  alerts: string;
  incidents: string;
  /** A change log of the incident feed. */
  listings?: string;
  /** Where to draw caught against precision. */
  chart?: string;
  from: number;
  to: number;
}

export async function backtestFiles(
  { alerts, incidents, listings, chart, from, to, ...reading }: BacktestFiles,
  log: Log,
): Promise<Backtest> {
  const image = chart === undefined ? undefined : { path: chart, format: imageFormatOf(chart) };
  const polls = await readPolls(listings === undefined ? [] : [listings]);
  const result = backtest(
    await readAlerts(alerts),
    await readIncidents(incidents, log, listOptionsOf(reading, false)),
    { from, to },
    polls,
  );
  if (result.large_fires === 0) log.warn(`${incidents} has no large fire discovered in those days.`);
  if (image) {
    const { backtestChart } = await import('../lib/ml/backtest/chart.js');
    const { renderChart } = await import('../lib/reports/charts/render.js');
    writeFileSync(image.path, await renderChart(backtestChart(result), image.format));
  }
  return result;
}
