import { removeSettings } from '../../app/settings.js';
import { toggle } from '../../lib/support/settings/setting.js';
import { defineCommand } from '../command.js';
import { describeRemoval } from '../receipt.js';

export default defineCommand({
  usage: 'remove <path...>',
  summary:
    "take these files' rows out of the totals and fires, also those that another file holds too; safe to interrupt and to repeat",
  settings: removeSettings,
  options: {
    dryRun: toggle('only say what would be removed', false),
    json: toggle('print the counts as JSON', false),
  },
  async run({ args, settings, options, log }) {
    const { remove } = await import('../../app/remove.js');
    const removal = await remove(args, { ...settings, dryRun: options.dryRun }, log);
    console.log(options.json ? JSON.stringify(removal) : describeRemoval(removal));
    if (removal.removed > 0)
      log.info(
        'The store knows rows, not files. If a file that you keep has any of the same rows, load it again afterwards.',
      );
  },
});
