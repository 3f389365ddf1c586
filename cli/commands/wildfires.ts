import { stateSettings } from '../../app/settings.js';
import { defineCommand } from '../command.js';
import { wildfiresOptions } from '../wildfires-options.js';

export default defineCommand({
  usage: 'wildfires',
  summary: 'list past and present wildfires, or sum their acres, as a table, a spreadsheet or a map',
  settings: stateSettings,
  options: wildfiresOptions,
  async run({ settings, options, log }) {
    const [{ readState }, { reportWildfires }] = await Promise.all([
      import('../../app/read-state.js'),
      import('../wildfires.js'),
    ]);
    await readState(settings, log, (state) => reportWildfires(state, options, log));
  },
});
