import { deliverySettings, stateSettings, topologySettings } from '../../app/settings.js';
import { UsageError } from '../../lib/support/errors.js';
import { choice, text } from '../../lib/support/settings/setting.js';
import { defineCommand } from '../command.js';
import { totalsOptions } from '../totals-options.js';

const { watchAreas, units } = deliverySettings;
const { publicUrl, models } = topologySettings;
const { state, county } = totalsOptions;

export default defineCommand({
  usage: 'report',
  summary: 'write a situation report: what burns in an area, what changed in a day, and what is in range',
  settings: { ...stateSettings, watchAreas, units, publicUrl, models },
  options: {
    area: text('a watch area of the config', 'name'),
    ...{ state, county },
    format: choice('text, or html for a page with a map (default: as the ending of --out says, else text)', [
      'text',
      'html',
    ]),
    out: text('a file to write instead of standard output', 'file'),
  },
  async run({ settings, options, log }) {
    const { out = '-' } = options;
    if (/\.pdf$/i.test(out)) throw new UsageError('For a PDF, write .html and print that from a browser.');
    const format = options.format ?? (/\.html?$/i.test(out) ? 'html' : 'text');
    const [{ readState }, { storedSituation }, { writeFiles }] = await Promise.all([
      import('../../app/read-state.js'),
      import('../../app/situation.js'),
      import('../../lib/support/output.js'),
    ]);
    const report = await readState(settings, log, (stored) =>
      storedSituation(stored, { ...options, format }, settings, log),
    );
    if (out === '-') return void process.stdout.write(report);
    await writeFiles(new Map([[out, report]]));
    log.info(`Wrote ${out}`);
  },
});
