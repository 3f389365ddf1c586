import { writeFileSync } from 'node:fs';
import { JUDGED_HOUR } from '../lib/domain/outlooks/outlook.js';
import {
  Sightings,
  backtest,
  fireDaysOf,
  readAlerts,
  readIncidents,
  readPolls,
  readZones,
  scoreOutlooks,
  type OutlookScores,
} from '../lib/ml/backtest/index.js';
import type { Backtest } from '../lib/ml/backtest/report.js';
import { imageFormatOf } from '../lib/reports/charts/image-format.js';
import { InputError } from '../lib/support/errors.js';
import type { Log } from '../lib/support/log.js';
import type { Values } from '../lib/support/settings/setting.js';
import { MS_PER_DAY, MS_PER_HOUR, type DayRange } from '../lib/support/time.js';
import { listOptionsOf, type readSettings } from '../services/ingest/index.js';
import { readListings } from '../services/registrar/index.js';

export { percent, tableOfBands } from '../lib/ml/backtest/index.js';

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

export interface OutlookFiles extends Partial<Values<typeof readSettings>>, DayRange {
  outlooks: string;
  detections: string[];
  listings: string;
}

/** The rows are replayed again, so that the cells that are judged do not depend on what the outlooks say. */
export async function backtestOutlooks(
  { outlooks, detections, listings, from = -Infinity, to = Infinity, ...reading }: OutlookFiles,
  log: Log,
): Promise<OutlookScores> {
  const zones = await readZones(outlooks);
  const listed = await readListings(listings, log, listOptionsOf(reading, true));
  const { recordSituations } = await import('../services/trainer/index.js');
  const recording = await recordSituations(detections, listed, [JUDGED_HOUR], log);
  const seen = new Sightings(recording.detections);
  const dayOf = (now: number): number => (now - JUDGED_HOUR * MS_PER_HOUR) / MS_PER_DAY;
  const times = [...new Set(recording.situations.map(({ now }) => now))].filter(
    (now) => dayOf(now) >= from && dayOf(now) <= to && seen.shows(now),
  );
  const scores = scoreOutlooks(
    times.flatMap((time) =>
      fireDaysOf(
        recording.situations.filter(({ now }) => now === time),
        zones.get(time) ?? [],
        seen,
      ),
    ),
  );
  if (scores.fire_days === 0)
    throw new InputError(
      'In those days the detections show no listed wildfire at 14:00 UTC with the day that followed.',
    );
  const lacking = times.filter((time) => !zones.has(time)).length;
  if (lacking > 0)
    log.warn(
      `${outlooks} has no zone for ${lacking} of the ${times.length} days. All that burned then counts as missed.`,
    );
  return scores;
}
