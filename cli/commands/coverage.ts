import { stateSettings } from '../../app/settings.js';
import { toggle } from '../../lib/support/settings/setting.js';
import { defineCommand } from '../command.js';
import { textTable } from '../table.js';
import { totalsOptions } from '../totals-options.js';

const { from, to, state, county, satellite } = totalsOptions;

export default defineCommand({
  usage: 'coverage',
  summary: "list the days that each satellite's data covers; any other day is a gap, not a zero",
  settings: stateSettings,
  options: { from, to, state, county, satellite, json: toggle('print it as JSON, with each month', false) },
  async run({ settings, options, log }) {
    const { readState } = await import('../../app/read-state.js');
    const { storedCoverage } = await import('../../app/comparisons.js');
    const coverage = await readState(settings, log, (stored) => storedCoverage(stored, options));
    if (options.json) return console.log(JSON.stringify(coverage));
    const rows = coverage.satellites.flatMap(({ satellite, spans }) =>
      spans.map((span) => [satellite, span.from, span.to]),
    );
    process.stdout.write(textTable(['satellite', 'from', 'to'], rows, [false, false, false]));
    if (rows.length === 0) log.info('No data covers that.');
  },
});
