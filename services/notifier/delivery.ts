import type { Registry } from 'prom-client';
import type { CountyDirectory } from '../../lib/domain/counties/directory.js';
import type { Runtime } from '../../lib/runtime/runtime.js';
import { messageOf } from '../../lib/support/errors.js';
import { silentLog, sparingly, type Log } from '../../lib/support/log.js';
import { Sleeper } from '../../lib/support/sleeper.js';
import type { Clock } from '../../lib/support/time.js';
import { Forecaster } from '../outlooks/index.js';
import { Extents } from './areas/extents.js';
import { complete } from './complete.js';
import { parseSubscriptions, type DeliverySettings, type Subscription } from './config.js';
import { Courier } from './courier.js';
import { Desk } from './desk.js';
import { DeliveryMetrics } from './metrics.js';
import { TIMING, type Timing } from './retry.js';

export interface DeliveryOptions {
  runtime: Pick<Runtime, 'state' | 'update' | 'onAlerts'>;
  directory: CountyDirectory;
  /** A reload changes them in place, and delivery follows at its next turn. */
  settings: DeliverySettings & { poll?: boolean; weather?: boolean };
  registry: Registry;
  log: Log;
  clock?: Clock;
  timing?: Partial<Timing>;
}

export class Delivery {
  private readonly timing: Timing;
  private readonly desk: Desk;
  private readonly metrics: DeliveryMetrics;
  private readonly couriers = new Map<string, Courier>();
  private readonly sleeper = new Sleeper();
  private subscriptions: Subscription[] = [];
  /** The settings that `subscriptions` were read from. */
  private source: Pick<DeliverySettings, 'channels' | 'watchAreas'> | undefined;
  private isStopping = false;
  private running: Promise<void> | undefined;

  private constructor(private readonly options: DeliveryOptions) {
    const { runtime, directory, settings, registry, clock = Date.now } = options;
    const extents = new Extents(new Forecaster(settings, options.log, clock));
    this.timing = { ...TIMING, ...options.timing };
    this.metrics = new DeliveryMetrics(registry);
    this.desk = new Desk({
      store: runtime,
      momentOf: (state) => {
        const { units, publicUrl } = settings;
        return { state, directory, now: clock(), mode: 'live', extents, units, publicUrl };
      },
      timing: this.timing,
      onQueued: (channel) => this.couriers.get(channel)?.wake(),
    });
  }

  /**
   * Reads the config, and does no more until `start`. Await it before any rows are taken: a new channel starts from
   * the end of the log. Throws a `UsageError` for a bad config.
   */
  static async open(options: DeliveryOptions): Promise<Delivery> {
    const delivery = new Delivery(options);
    await delivery.configure(options.log);
    return delivery;
  }

  start(): void {
    this.running ??= this.run();
  }

  async stop(): Promise<void> {
    this.desk.stop();
    this.isStopping = true;
    this.sleeper.wake();
    await this.running;
    await Promise.all([...this.couriers.values()].map((courier) => courier.stop()));
  }

  private async configure(log: Log): Promise<void> {
    const settings = { ...this.options.settings };
    const subscriptions = await parseSubscriptions(settings, this.options.directory, log);
    await this.desk.seat(subscriptions);
    [this.subscriptions, this.source] = [subscriptions, settings];
  }

  private async run(): Promise<void> {
    const { runtime, settings, log } = this.options;
    const unsubscribe = runtime.onAlerts(() => this.sleeper.wake());
    const { warn } = sparingly(log);
    await this.staff();
    while (!this.isStopping) {
      let restMs = this.timing.rereadMs;
      try {
        if (settings.channels !== this.source?.channels || settings.watchAreas !== this.source?.watchAreas) {
          // Whoever changed them has checked them, and given their warnings.
          await this.configure(silentLog);
          await this.staff();
        }
        await this.desk.turn();
      } catch (error) {
        warn(`Delivery cannot fill its outboxes, and will keep trying: ${messageOf(error)}`);
        restMs = this.timing.firstRetryMs;
      }
      if (!this.isStopping) await this.sleeper.sleep(restMs);
    }
    unsubscribe();
  }

  /** Gives each channel its courier. One that stays keeps its own, so that no message under way is sent twice. */
  private async staff(): Promise<void> {
    const { runtime: store, settings, log, clock = Date.now } = this.options;
    const { timing, metrics, couriers, subscriptions } = this;
    const before = [...couriers.keys()].join(', ');
    for (const [name, courier] of couriers) {
      if (subscriptions.some((one) => one.name === name)) continue;
      await courier.stop();
      couriers.delete(name);
      metrics.forget(name);
    }
    for (const { name, channel } of subscriptions) {
      const completing = (): Parameters<typeof complete>[1] => {
        const isForPeople = this.subscriptions.some((one) => one.name === name && one.isForPeople);
        const weatherWaitMs = isForPeople && settings.poll && settings.weather ? timing.weatherWaitMs : 0;
        return { state: store.state, settings, clock, weatherWaitMs };
      };
      if (couriers.has(name)) couriers.get(name)?.readdress(channel);
      else
        couriers.set(
          name,
          new Courier(channel, {
            ...{ store, metrics, log, timing, clock },
            complete: (notice, signal) => complete(notice, completing(), signal),
          }),
        );
    }
    const names = [...couriers.keys()].join(', ');
    if (names !== before) log.info(`Delivering alerts to ${names || 'no channel'}.`);
  }
}

/** Delivers to every configured channel, until stopped. */
export async function startDelivery(options: DeliveryOptions): Promise<{ stop(): Promise<void> }> {
  const delivery = await Delivery.open(options);
  delivery.start();
  return { stop: () => delivery.stop() };
}
