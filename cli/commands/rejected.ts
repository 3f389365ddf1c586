import { csvLine } from '../../lib/formats/write/csv.js';
import { printable } from '../../lib/support/log.js';
import { choice } from '../../lib/support/settings/setting.js';
import { defineCommand } from '../command.js';
import { stateSettings } from '../../app/settings.js';

const COLUMNS = ['origin', 'line', 'reason', 'raw', 'rejected_at'] as const;

export default defineCommand({
  usage: 'rejected',
  summary: 'list the rows that could not be read, with their reasons',
  settings: stateSettings,
  options: { format: choice('CSV, or JSON Lines with each row exactly as it came', ['csv', 'jsonl'], 'csv') },
  async run({ settings, options, log }) {
    const { readState } = await import('../../app/read-state.js');
    const { rejectedRows } = await import('../../app/rejected.js');
    await readState(settings, log, async (state) => {
      if (options.format === 'csv') process.stdout.write(csvLine(COLUMNS));
      for await (const page of rejectedRows(state)) {
        const lines = page.map((row) =>
          options.format === 'csv'
            ? printable(csvLine(COLUMNS.map((column) => row[column])))
            : `${JSON.stringify(row)}\n`,
        );
        process.stdout.write(lines.join(''));
      }
    });
  },
});
