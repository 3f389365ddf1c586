import { Counter, Gauge, Histogram, type Registry } from 'prom-client';

const OUTCOMES = ['delivered', 'failed', 'refused', 'expired'] as const;

export type Outcome = (typeof OUTCOMES)[number];

/** A channel's state at the moment of a scrape. */
export interface ChannelStatus {
  isUp: boolean;
  pending: number;
  oldestSeconds: number;
}

/** Every series is labelled with the channel's name, and with nothing else from its config. */
export class DeliveryMetrics {
  private readonly outcomes: Counter<'channel' | 'outcome'>;
  private readonly delay: Histogram<'channel'>;
  private readonly statuses = new Map<string, () => ChannelStatus>();

  constructor(registry: Registry) {
    const { statuses } = this;
    const common = { labelNames: ['channel' as const], registers: [registry] };
    this.outcomes = new Counter({
      ...common,
      name: 'emberline_deliveries_total',
      help: 'Alerts delivered, attempts that failed, and alerts given up as refused or expired',
      labelNames: ['channel', 'outcome'],
    });
    this.delay = new Histogram({
      ...common,
      name: 'emberline_delivery_delay_seconds',
      help: 'Time from the second in which an alert was raised to its delivery',
      buckets: [2, 5, 15, 60, 300, 3600, 86_400],
    });
    const gauge = (name: string, help: string, read: (status: ChannelStatus) => number): Gauge =>
      new Gauge({
        ...common,
        name,
        help,
        collect() {
          this.reset();
          for (const [channel, status] of statuses) this.set({ channel }, read(status()));
        },
      });
    gauge('emberline_channel_up', '0 while the last attempt on a channel has failed', ({ isUp }) => +isUp);
    gauge('emberline_outbox_pending', 'Alerts waiting for a channel', ({ pending }) => pending);
    gauge(
      'emberline_outbox_oldest_seconds',
      'Age of the oldest waiting alert',
      (status) => status.oldestSeconds,
    );
  }

  watch(channel: string, status: () => ChannelStatus): void {
    this.statuses.set(channel, status);
    for (const outcome of OUTCOMES) this.outcomes.inc({ channel, outcome }, 0);
    this.delay.zero({ channel });
  }

  forget(channel: string): void {
    this.statuses.delete(channel);
    for (const outcome of OUTCOMES) this.outcomes.remove({ channel, outcome });
    this.delay.remove({ channel });
  }

  count(channel: string, outcome: Outcome): void {
    this.outcomes.inc({ channel, outcome });
  }

  delivered(channel: string, delaySeconds: number): void {
    this.count(channel, 'delivered');
    this.delay.observe({ channel }, delaySeconds);
  }
}
