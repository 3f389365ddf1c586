import { readSettings } from '../../app/settings.js';
import type { Interval } from '../../lib/ml/backtest/interval.js';
import type { Recall } from '../../lib/ml/backtest/score.js';
import type { Backtest, FalseAlert } from '../../lib/ml/backtest/report.js';
import { UsageError } from '../../lib/support/errors.js';
import { text, toggle } from '../../lib/support/settings/setting.js';
import { parseDayRange } from '../../lib/support/time.js';
import { defineCommand } from '../command.js';
import { textTable } from '../table.js';

const acresText = (acres: number | null): string =>
  acres?.toLocaleString('en-US', { maximumFractionDigits: 0 }) ?? 'unknown';

function explanation({ incident, repeat }: FalseAlert): string {
  if (!incident) return 'no incident on record';
  return `${repeat ? 'second alert for ' : ''}${incident.name} (${incident.type}, ${acresText(incident.acres)} acres)`;
}

function render(result: Backtest, percent: (share: number | null) => string): string {
  const { intervals, median_lead_hours: lead, missed, false_alerts, false_alerts_by_kind: kinds } = result;
  const line = (
    label: string,
    part: number | null,
    whole: number,
    interval: Interval | null,
    of = '',
  ): string =>
    label.padEnd(14) +
    (part === null
      ? '- (needs --listings)'
      : `${percent(interval && part / whole)} (${part} of ${whole}${of})${interval ? `, ${interval.map(percent).join(' to ')}` : ''}`);
  const recall = (counts: Recall, ranges: Backtest['intervals']['over_5000_acres']): string[] => [
    line('Told', counts.fires_caught, counts.large_fires, ranges.told),
    line('Early', counts.fires_early, counts.large_fires, ranges.early),
    line('Surely early', counts.fires_surely_early, counts.large_fires, ranges.surely_early),
  ];
  const summary = [
    `Large fires   ${result.large_fires}, discovered ${result.from} to ${result.to}. Ranges are 95% intervals.`,
    ...recall(result, intervals),
    line('Precision', result.fires_forecast, result.alerts, intervals.precision, ' forecasts'),
    `Median lead   ${lead === null ? '-' : `${lead.toFixed(1)} h`}`,
    `False alerts  ${result.false_alerts_per_day.toFixed(1)} a day: ${kinds.smaller_wildfires} smaller wildfires, ` +
      `${kinds.second_openings} second openings, ${kinds.others} others`,
    '\nOver 5,000 acres',
    ...recall(result.over_5000_acres, intervals.over_5000_acres),
  ];
  const missedTable = textTable(
    ['discovered', 'name', 'state', 'acres'],
    missed.map(({ discovered_at, name, state, acres }) => [discovered_at, name, state, acresText(acres)]),
    [false, false, false, true],
  );
  const falseTable = textTable(
    ['raised', 'probability', 'place', 'what it was'],
    false_alerts.map((alert) => [
      alert.raised_at,
      percent(alert.probability),
      alert.place || `${alert.latitude}, ${alert.longitude}`,
      explanation(alert),
    ]),
    [false, true],
  );
  return [
    `${summary.join('\n')}\n`,
    ...(missed.length > 0 ? [`Missed fires\n${missedTable}`] : []),
    ...(false_alerts.length > 0 ? [`False alerts\n${falseTable}`] : []),
  ].join('\n');
}

export default defineCommand({
  usage: 'backtest [detections...]',
  summary: 'judge alerts against the official record of large fires, or outlooks against what then burned',
  settings: {},
  options: {
    ...readSettings,
    alerts: text('one JSON alert a line, as replay writes them', 'file'),
    outlooks: text(
      'zones, as replay writes them. Needs the detections and --listings of that replay',
      'file',
    ),
    incidents: text('the official incidents', 'file'),
    listings: text('a change log of the incident feed, which tells when it was read', 'file'),
    from: text('the first day of discovery, as yyyy-MM-dd, MM/dd/yyyy or MM-dd-yyyy', 'date'),
    to: text('the last day', 'date'),
    json: toggle('print the result as JSON', false),
    chart: text('draw the fires forecast against precision, as .svg or .png', 'file'),
  },
  async run({ args, options, log }) {
    const { from, to } = parseDayRange(options, '--');
    const { alerts, outlooks, incidents, listings, chart, column, dateOrder } = options;
    if (outlooks !== undefined) {
      if ((alerts ?? chart) !== undefined)
        throw new UsageError(
          '--outlooks does not go with --alerts or --chart. Judge each in a run of its own.',
        );
      if (args.length === 0 || listings === undefined)
        throw new UsageError(
          'backtest --outlooks needs the files of detections and the --listings that were replayed.',
        );
      const { backtestOutlooks, tableOfBands } = await import('../../app/backtest.js');
      const scores = await backtestOutlooks(
        { outlooks, detections: args, listings, from, to, column, dateOrder },
        log,
      );
      const table = textTable(...tableOfBands(scores), [false, true, true, true, true, true, true]);
      const summary = `${scores.fire_days} fire-days, on which ${scores.burned} of ${scores.cells} cells burned.\n${table}`;
      return void process.stdout.write(options.json ? `${JSON.stringify(scores)}\n` : summary);
    }
    if (args.length > 0)
      throw new UsageError(`backtest reads detections, such as ${args[0]}, only with --outlooks.`);
    if (alerts === undefined || incidents === undefined || from === undefined || to === undefined) {
      const absent = (['alerts', 'incidents', 'from', 'to'] as const).filter((key) => !options[key]);
      throw new UsageError(`backtest needs ${absent.map((key) => `--${key}`).join(', ')}.`);
    }
    const { backtestFiles, percent } = await import('../../app/backtest.js');
    const result = await backtestFiles(
      { alerts, incidents, listings, chart, from, to, column, dateOrder },
      log,
    );
    process.stdout.write(options.json ? `${JSON.stringify(result)}\n` : render(result, percent));
  },
});
