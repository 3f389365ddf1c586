import { UsageError } from '../../lib/support/errors.js';
import { defineCommand } from '../command.js';
import { workerSettings } from '../../app/settings.js';

const ROLES = ['poller', 'ingest', 'aggregator', 'tracker', 'scorer', 'notifier'];

export default defineCommand({
  usage: 'worker <role...>',
  summary: `run stages on Kafka and Redis: ${ROLES.join(', ')}, or all`,
  settings: workerSettings,
  options: {},
  async run({ args, settings, log, source }) {
    const unknown = args.find((role) => role !== 'all' && !ROLES.includes(role));
    if (unknown !== undefined)
      throw new UsageError(`"${unknown}" is no role. Choose from ${ROLES.join(', ')} and all.`);
    const roles = ROLES.filter(
      (role) => (args.includes(role) || args.includes('all')) && (role !== 'poller' || settings.poll),
    );
    if (roles.length === 0) throw new UsageError('With --no-poll, a poller has nothing to do.');
    const { runWorker } = await import('../../app/worker.js');
    await runWorker(roles, settings, log, source);
  },
});
