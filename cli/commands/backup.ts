import { printable } from '../../lib/support/log.js';
import { fileSize } from '../../lib/support/output.js';
import { defineCommand } from '../command.js';
import { stateSettings } from '../../app/settings.js';

export default defineCommand({
  usage: 'backup <folder>',
  summary: 'copy the data folder to a new one, also while the service writes to it',
  settings: { data: stateSettings.data },
  options: {},
  async run({ args: [target], settings }) {
    const { backUp } = await import('../../app/read-state.js');
    const bytes = await backUp(settings.data, target);
    console.log(printable(`Backed up ${settings.data} to ${target} (${fileSize(bytes)}).`));
  },
});
