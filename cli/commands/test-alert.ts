import { EmberlineError } from '../../lib/support/errors.js';
import { printable } from '../../lib/support/log.js';
import { defineCommand } from '../command.js';
import { deliverySettings, topologySettings } from '../../app/settings.js';

const { counties, publicUrl } = topologySettings;

export default defineCommand({
  usage: 'test-alert [channel...]',
  summary: 'check the delivery config, and send a test alert to the named channels, or to all',
  settings: { ...deliverySettings, counties, publicUrl },
  options: {},
  async run({ args, settings, log }) {
    const { startTestAlerts } = await import('../../app/test-alert.js');
    const chosen = await startTestAlerts(args, settings, log);
    const problems = await Promise.all(
      chosen.map(async (sending) => {
        const result = await sending;
        const problem = result.failure ? result.failure.message : result.warning;
        const outcome = problem ? `${result.failure ? 'failed:' : 'sent, but'} ${problem}` : 'sent';
        process.stdout.write(printable(`${result.channel}: ${outcome}\n`));
        return problem;
      }),
    );
    const failed = problems.filter(Boolean).length;
    if (failed > 0)
      throw new EmberlineError(
        'delivery_failed',
        `The test alert failed on ${failed} of ${chosen.length} channels.`,
      );
  },
});
