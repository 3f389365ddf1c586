import { backfillSettings } from '../../app/settings.js';
import { toggle } from '../../lib/support/settings/setting.js';
import { defineCommand } from '../command.js';
import { describeReceipt } from '../receipt.js';

export default defineCommand({
  usage: 'backfill <path...>',
  summary: 'load history from files, globs or folders; safe to interrupt and to repeat',
  settings: backfillSettings,
  options: { json: toggle('print the counts as JSON', false) },
  async run({ args, settings, options, log }) {
    const { backfill } = await import('../../app/backfill.js');
    const receipt = await backfill(args, settings, log);
    if (receipt.rejected > 0) log.info('"emberline rejected" lists the rejected rows with their reasons.');
    console.log(options.json ? JSON.stringify(receipt) : describeReceipt(receipt));
  },
});
