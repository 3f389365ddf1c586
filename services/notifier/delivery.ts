import type { Registry } from 'prom-client';
import type { CountyDirectory } from '../../lib/domain/counties/directory.js';
import type { Log } from '../../lib/support/log.js';
import type { Runtime } from '../../lib/runtime/runtime.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import type { Clock } from '../../lib/support/time.js';
import { Extents } from './areas/extents.js';
import { Audience } from './audience.js';
import type { Moment } from './burning.js';
import { parseSubscriptions, type DeliverySettings } from './config.js';
import { Courier } from './courier.js';
import { DeliveryMetrics } from './metrics.js';
import { withFullLinks, type Notice } from './notice.js';
import { Outbox } from './outbox.js';
import { TIMING, type Timing } from './retry.js';
import type { Message } from './words/wording.js';

export interface DeliveryOptions {
  runtime: Pick<Runtime, 'state' | 'update' | 'onAlerts'>;
  directory: CountyDirectory;
  settings: DeliverySettings;
  registry: Registry;
  log: Log;
  clock?: Clock;
  timing?: Partial<Timing>;
}

/**
 * Delivers the alert log to every configured channel, until stopped. Await it before any rows are taken:
 * a new channel starts from the end of the log. Throws a `UsageError` for a bad config.
 */
export async function startDelivery(options: DeliveryOptions): Promise<{ stop(): Promise<void> }> {
  const { runtime, directory, settings, registry, log, clock = Date.now } = options;
  const subscriptions = parseSubscriptions(settings, directory, log);
  const timing = { ...TIMING, ...options.timing };
  const extents = new Extents();
  const momentOf = (state: StateReader): Moment => ({ state, directory, now: clock(), mode: 'live' });
  const outboxes = subscriptions.map(
    ({ channel, areas, isForPeople }) =>
      new Outbox(new Audience(channel.name, areas, extents, clock()), {
        store: runtime,
        momentOf,
        isForPeople,
        gatherMs: timing.gatherMs,
      }),
  );
  for (const outbox of outboxes) await outbox.open();

  const metrics = new DeliveryMetrics(registry);
  const complete = async (notice: Notice): Promise<Message> => ({
    ...withFullLinks(notice, settings.publicUrl),
    units: settings.units,
  });
  const shared = { metrics, log, timing, complete };
  const couriers = subscriptions.map(({ channel }, index) => new Courier(channel, outboxes[index], shared));
  const unsubscribe = runtime.onAlerts(() => couriers.forEach((courier) => courier.wake()));
  if (couriers.length > 0)
    log.info(`Delivering alerts to ${subscriptions.map(({ channel }) => channel.name).join(', ')}.`);
  return {
    async stop() {
      unsubscribe();
      await Promise.all(couriers.map((courier) => courier.stop()));
    },
  };
}
