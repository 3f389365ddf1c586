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
  const { large_fires: fires, fires_caught: caught, median_lead_hours: lead, missed, false_alerts } = result;
  const summary = [
    `Large fires   ${fires}, discovered ${result.from} to ${result.to}`,
    `Caught        ${percent(result.caught)} (${caught} of ${fires})`,
    `Precision     ${percent(result.precision)} (${caught} of ${result.alerts} alerts)`,
    `Early         ${percent(result.early)} (${result.fires_early} of ${fires})`,
    `Median lead   ${lead === null ? '-' : `${lead.toFixed(1)} h`}`,
    `False alerts  ${result.false_alerts_per_day.toFixed(1)} a day`,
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
  usage: 'backtest',
  summary: 'judge alerts against the official record of large fires',
  settings: {},
  options: {
    alerts: text('one JSON alert a line, as replay writes them', 'file'),
    incidents: text('the official incidents', 'file'),
    from: text('the first day of discovery, as yyyy-MM-dd, MM/dd/yyyy or MM-dd-yyyy', 'date'),
    to: text('the last day', 'date'),
    json: toggle('print the result as JSON', false),
    chart: text('draw caught against precision, as .svg or .png', 'file'),
  },
  async run({ options, log }) {
    const { from, to } = parseDayRange(options, '--');
    const { alerts, incidents, chart } = options;
    if (alerts === undefined || incidents === undefined || from === undefined || to === undefined) {
      const absent = (['alerts', 'incidents', 'from', 'to'] as const).filter((key) => !options[key]);
      throw new UsageError(`backtest needs ${absent.map((key) => `--${key}`).join(', ')}.`);
    }
    const { backtestFiles, percent } = await import('../../app/backtest.js');
    const result = await backtestFiles({ alerts, incidents, chart, from, to }, log);
    process.stdout.write(options.json ? `${JSON.stringify(result)}\n` : render(result, percent));
  },
});
