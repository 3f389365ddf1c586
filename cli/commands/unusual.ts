import { stateSettings } from '../../app/settings.js';
import { text, toggle } from '../../lib/support/settings/setting.js';
import { defineCommand } from '../command.js';
import { textTable } from '../table.js';
import { totalsOptions } from '../totals-options.js';

const { state, county, satellite } = totalsOptions;

export default defineCommand({
  usage: 'unusual',
  summary: 'rank a month among the same month of other years, on the satellites and days that all have',
  settings: stateSettings,
  options: {
    month: text('the month, as yyyy-MM (default: the newest stored)', 'month'),
    state,
    county,
    satellite,
    exclude: text('the parts to leave out, or none (default: suspect,static)', 'parts'),
    json: toggle('print the answer as JSON', false),
  },
  async run({ settings, options, log }) {
    const { readState } = await import('../../app/read-state.js');
    const { storedUnusual } = await import('../../app/comparisons.js');
    const answer = await readState(settings, log, (stored) => storedUnusual(stored, options));
    if (options.json) return console.log(JSON.stringify(answer));
    console.log(answer.summary);
    if (answer.years.length === 0) return;
    const rows = answer.years.map(({ year, detections, fire_intensity }) => [
      String(year),
      detections.toLocaleString('en-US'),
      fire_intensity.toLocaleString('en-US', { minimumFractionDigits: 1, maximumFractionDigits: 1 }),
    ]);
    console.log(`\n${textTable(['year', 'detections', 'fire_intensity (MW)'], rows, [false, true, true])}`);
    if (answer.exclude.length > 0) console.log(`Without ${answer.exclude.join(' and ')} heat.`);
    for (const reason of new Set(answer.left_out.map((one) => one.reason))) {
      const years = answer.left_out.filter((one) => one.reason === reason).map(({ year }) => year);
      console.log(`Left out, with ${reason}: ${years.join(', ')}.`);
    }
  },
});
