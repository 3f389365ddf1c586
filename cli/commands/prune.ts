import { pruneSettings } from '../../app/settings.js';
import { UsageError } from '../../lib/support/errors.js';
import { text, toggle } from '../../lib/support/settings/setting.js';
import { parseDay } from '../../lib/support/time.js';
import { defineCommand } from '../command.js';

export default defineCommand({
  usage: 'prune',
  summary: 'drop older rows and fires for good, and keep their totals',
  settings: pruneSettings,
  options: {
    before: text('the first day to keep', 'date'),
    json: toggle('print the count as JSON', false),
  },
  async run({ settings, options, log }) {
    if (options.before === undefined)
      throw new UsageError('prune needs --before, with the first day to keep.');
    const { prune } = await import('../../app/prune.js');
    const pruned = await prune(parseDay(options.before, '--before'), settings, log);
    const words = `Pruned ${pruned.rows.toLocaleString('en-US')} rows from before ${pruned.before}. Their totals stay.`;
    console.log(options.json ? JSON.stringify(pruned) : words);
  },
});
