import { CountyDirectory } from '../lib/domain/counties/directory.js';
import { loadBoundaries } from '../lib/runtime/pinned-boundaries.js';
import { UsageError } from '../lib/support/errors.js';
import type { Log } from '../lib/support/log.js';
import { parseSubscriptions, sendTestAlert, type DeliverySettings } from '../services/notifier/index.js';

export type TestResult = { channel: string } & Awaited<ReturnType<typeof sendTestAlert>>;

/** Checks the delivery config, and starts a test alert on each of the `wanted` channels, or on all. */
export async function startTestAlerts(
  wanted: string[],
  settings: DeliverySettings & { counties?: string; publicUrl: string | undefined },
  log: Log,
): Promise<Promise<TestResult>[]> {
  const directory = new CountyDirectory((await loadBoundaries(settings.counties)).shapes);
  const all = await parseSubscriptions(settings, directory, log);
  const names = all.map(({ channel }) => channel.name);
  if (all.length === 0)
    throw new UsageError('No channel is configured. Add "channels" to emberline.yaml: see docs/delivery.md.');
  if (wanted.some((name) => !names.includes(name)))
    throw new UsageError(`There is no such channel. The config defines ${names.join(', ')}.`);

  const chosen = all.filter(({ channel }) => wanted.length === 0 || wanted.includes(channel.name));
  return chosen.map(async (subscription) => ({
    channel: subscription.channel.name,
    ...(await sendTestAlert(subscription, settings)),
  }));
}
