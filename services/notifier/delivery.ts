import type { Registry } from 'prom-client';
import type { CountyDirectory } from '../../lib/domain/counties/directory.js';
import type { Log } from '../../lib/support/log.js';
import type { Runtime } from '../../lib/runtime/runtime.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import type { Clock } from '../../lib/support/time.js';
import { Extents } from './areas/extents.js';
import { Audience } from './audience.js';
import type { Moment } from './burning.js';
import { complete } from './complete.js';
import { parseSubscriptions, type DeliverySettings } from './config.js';
import { Courier } from './courier.js';
import { DeliveryMetrics } from './metrics.js';
import { Outbox } from './outbox.js';
import { TIMING, type Timing } from './retry.js';

export interface DeliveryOptions {
  runtime: Pick<Runtime, 'state' | 'update' | 'onAlerts'>;
  directory: CountyDirectory;
  settings: DeliverySettings & { poll?: boolean; weather?: boolean };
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
  const subscriptions = await parseSubscriptions(settings, directory, log);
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
  const couriers = subscriptions.map(({ channel, isForPeople }, index) => {
    const weatherWaitMs = isForPeople && settings.poll && settings.weather ? timing.weatherWaitMs : 0;
    const completing = { state: runtime.state, settings, clock, weatherWaitMs };
    return new Courier(channel, outboxes[index], {
      metrics,
      log,
      timing,
      complete: (notice, signal) => complete(notice, completing, signal),
    });
  });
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
