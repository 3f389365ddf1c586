import { backfillSettings, loadOnly } from '../../app/settings.js';
import { UsageError } from '../../lib/support/errors.js';
import { toggle } from '../../lib/support/settings/setting.js';
import { defineCommand } from '../command.js';
import { collectLessOften } from '../heap.js';
import { listings } from '../listings-option.js';
import { describeReceipt } from '../receipt.js';

export default defineCommand({
  usage: 'backfill [path...]',
  summary: 'load history from files, globs or folders; safe to interrupt and to repeat',
  settings: backfillSettings,
  options: { listings, only: loadOnly, json: toggle('print the counts as JSON', false) },
  async run({ args, settings, options, log }) {
    if (args.length === 0 && options.listings === undefined)
      throw new UsageError("missing required argument 'path': name the files to load, or give --listings.");
    collectLessOften();
    const { openEmberline } = await import('../../app/library/emberline.js');
    const emberline = await openEmberline(settings, log);
    const receipt = await emberline
      .load(args, { listings: options.listings, only: options.only })
      .finally(() => emberline.close());
    // The log has had them.
    delete receipt.warnings;
    if (receipt.rejected > 0) log.info('"emberline rejected" lists the rejected rows with their reasons.');
    console.log(options.json ? JSON.stringify(receipt) : describeReceipt(receipt));
  },
});
