import { defineCommand } from '../command.js';
import { stateSettings } from '../../app/settings.js';
import { totalsOptions } from '../totals-options.js';

export default defineCommand({
  usage: 'totals',
  summary: 'report detections and summed fire radiative power per county, as a table, map or chart',
  settings: stateSettings,
  options: totalsOptions,
  async run({ settings, options, log }) {
    const [{ readState }, { reportTotals }] = await Promise.all([
      import('../../app/read-state.js'),
      import('../totals.js'),
    ]);
    await readState(settings, log, (state) => reportTotals(state, options, log));
  },
});
