import { EmberlineError, UsageError } from '../../lib/support/errors.js';
import { printable } from '../../lib/support/log.js';
import { deliverySettings } from '../../services/notifier/settings.js';
import { defineCommand } from '../command.js';
import { topologySettings } from '../../app/settings.js';

const { counties, publicUrl } = topologySettings;

export default defineCommand({
  usage: 'test-alert [channel...]',
  summary: 'check the delivery config, and send a test alert to the named channels, or to all',
  settings: { ...deliverySettings, counties, publicUrl },
  options: {},
  async run({ args, settings, log }) {
    const { parseSubscriptions, sendTestAlert } = await import('../../services/notifier/index.js');
    const { CountyDirectory } = await import('../../lib/domain/counties/directory.js');
    const { loadBoundaries } = await import('../../lib/runtime/pinned-boundaries.js');
    const directory = new CountyDirectory((await loadBoundaries(settings.counties)).shapes);
    const all = parseSubscriptions(settings, directory, log);
    const names = all.map(({ channel }) => channel.name);
    if (all.length === 0)
      throw new UsageError(
        'No channel is configured. Add "channels" to emberline.yaml: see docs/delivery.md.',
      );
    if (args.some((name) => !names.includes(name)))
      throw new UsageError(`There is no such channel. The config defines ${names.join(', ')}.`);

    const chosen = all.filter(({ channel }) => args.length === 0 || args.includes(channel.name));
    const problems = await Promise.all(
      chosen.map(async (subscription) => {
        const result = await sendTestAlert(subscription, settings.publicUrl);
        const problem = result.failure ? result.failure.message : result.warning;
        const outcome = problem ? `${result.failure ? 'failed:' : 'sent, but'} ${problem}` : 'sent';
        process.stdout.write(printable(`${subscription.channel.name}: ${outcome}\n`));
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
