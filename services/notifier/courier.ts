import type { Runtime } from '../../lib/runtime/runtime.js';
import { messageOf } from '../../lib/support/errors.js';
import type { Log } from '../../lib/support/log.js';
import { Sleeper } from '../../lib/support/sleeper.js';
import { MS_PER_DAY, type Clock } from '../../lib/support/time.js';
import { attempt, type Channel, type SendError } from './channels/channel.js';
import type { ChannelStatus, DeliveryMetrics } from './metrics.js';
import type { Fate } from './message-log.js';
import { finish, waitingFor, type QueuedNotice } from './outbox.js';
import type { Message } from './words/wording.js';
import { TURN_ATTEMPTS, backoffMs, nextToSend, rebuffMs, type Timing, type Trouble } from './retry.js';

export interface CourierOptions {
  store: Pick<Runtime, 'state' | 'update'>;
  clock: Clock;
  metrics: DeliveryMetrics;
  log: Log;
  timing: Timing;
  /** Adds what is settled only at the time of sending. */
  complete(notice: QueuedNotice, signal: AbortSignal): Promise<Message>;
}

/** Empties one channel's outbox, one alert at a time. Couriers share nothing, so none can hold up another. */
export class Courier {
  private waiting: QueuedNotice[] = [];
  private readonly troubles = new Map<string, Trouble>();
  /** Sent or given up, and still in the outbox. While the store is failing, this keeps them from repeating. */
  private finished: { key: string; message: Message; fate: Fate }[] = [];
  private delivered = 0;
  private failuresInRow = 0;
  private rebuffs = 0;
  private lastComplaint: string | undefined;
  /** These three are on the monotonic clock. A new alert cuts our own pause short, but not the receiver's. */
  private pausedUntil = 0;
  private unwelcomeUntil = 0;
  private rereadAt = 0;
  private isStopping = false;
  private sending: AbortController | undefined;
  private readonly sleeper = new Sleeper();
  private readonly running: Promise<void>;

  constructor(
    private channel: Channel,
    private readonly options: CourierOptions,
  ) {
    options.metrics.watch(channel.name, () => this.status());
    this.running = this.run();
  }

  wake(): void {
    this.rereadAt = 0;
    this.sleeper.wake();
  }

  /** What waits goes to the new address, and at once: the pause was the old one's. */
  readdress(channel: Channel): void {
    if (channel.address === this.channel.address) return;
    this.channel = channel;
    this.pausedUntil = this.unwelcomeUntil = this.rebuffs = 0;
    this.sleeper.wake();
  }

  async stop(): Promise<void> {
    this.isStopping = true;
    this.sleeper.wake();
    const timer = setTimeout(() => this.sending?.abort(), this.options.timing.stopGraceMs);
    await this.running;
    clearTimeout(timer);
  }

  private ageMs({ alert }: QueuedNotice): number {
    return Math.max(0, this.options.clock() - Date.parse(alert.raised_at));
  }

  private status(): ChannelStatus {
    const [oldest] = this.waiting;
    return {
      isUp: this.failuresInRow === 0,
      pending: this.waiting.length,
      oldestSeconds: oldest ? this.ageMs(oldest) / 1000 : 0,
    };
  }

  private async run(): Promise<void> {
    while (!this.isStopping) {
      try {
        await this.step();
      } catch (error) {
        this.complain(`cannot use its outbox: ${messageOf(error)}`);
        this.rereadAt = 0;
        await this.sleep(this.options.timing.firstRetryMs);
      }
    }
  }

  private async step(): Promise<void> {
    await this.recordFinished();
    if (performance.now() >= this.rereadAt) await this.reread();
    const notice = nextToSend(this.waiting, this.troubles);
    const sendAt = notice ? Math.max(this.pausedUntil, this.unwelcomeUntil) : Infinity;
    const now = performance.now();
    if (notice && sendAt <= now && !this.isStopping) await this.send(notice);
    else await this.sleep(Math.min(sendAt, this.rereadAt) - now);
    await this.recordFinished();
  }

  private async reread(): Promise<void> {
    const { recountMs, expiryMs } = this.options.timing;
    // Set first, so that a wake-up during the read brings another.
    this.rereadAt = performance.now() + recountMs;
    const newest = this.waiting.at(-1)?.key ?? '';
    this.waiting = await waitingFor(this.options.store.state, this.channel.name);
    if (this.waiting.some(({ key }) => key > newest)) this.pausedUntil = 0;
    const expired = this.waiting.filter((notice) => this.ageMs(notice) > expiryMs);
    for (const notice of expired)
      this.giveUp(notice, notice, 'expired', `it is over ${expiryMs / MS_PER_DAY} days old`);
  }

  private async send(notice: QueuedNotice): Promise<void> {
    const { metrics, log, timing } = this.options;
    const { name } = this.channel;
    this.sending = new AbortController();
    const message = await this.options.complete(notice, this.sending.signal);
    const result = await attempt(this.channel, message, timing.sendTimeoutMs, this.sending);
    if (result.failure) return this.isStopping ? undefined : this.failed(notice, message, result.failure);
    if (result.warning) log.warn(`Channel "${name}" sent alert ${notice.alert.id}, but ${result.warning}.`);
    if (this.lastComplaint !== undefined) log.info(`Channel "${name}" is delivering again.`);
    this.lastComplaint = undefined;
    this.failuresInRow = this.rebuffs = 0;
    this.delivered++;
    metrics.delivered(name, this.ageMs(notice) / 1000);
    this.finish(notice, message, 'delivered', result.warning);
  }

  private failed(notice: QueuedNotice, message: Message, failure: SendError): void {
    const { metrics, timing } = this.options;
    const trouble = this.troubles.get(notice.key) ?? { failures: 0, refusals: 0 };
    this.troubles.set(notice.key, trouble);
    trouble.failures++;
    if (failure.refused) {
      trouble.deliveredAtRefusal ??= this.delivered;
      // A receiver with the wrong secret refuses everything. Only one that takes other alerts means this one.
      if (++trouble.refusals > TURN_ATTEMPTS && this.delivered > trouble.deliveredAtRefusal)
        return this.giveUp(
          notice,
          message,
          'refused',
          `the receiver takes others and refuses it: ${failure.message}`,
        );
    }
    metrics.count(this.channel.name, 'failed');
    this.complain(`failed, and will keep trying: ${failure.message}.`);
    const now = performance.now();
    this.pausedUntil = now + backoffMs(++this.failuresInRow, timing);
    const askedMs = Math.min(failure.retryAfterMs, timing.longestRetryAfterMs);
    this.unwelcomeUntil = now + Math.max(askedMs, failure.rebuffed ? rebuffMs(++this.rebuffs, timing) : 0);
  }

  private giveUp(
    notice: QueuedNotice,
    message: Message,
    outcome: 'refused' | 'expired',
    reason: string,
  ): void {
    this.options.metrics.count(this.channel.name, outcome);
    this.options.log.warn(`Channel "${this.channel.name}" gave up alert ${notice.alert.id}: ${reason}.`);
    this.finish(notice, message, outcome, reason);
  }

  private finish(notice: QueuedNotice, message: Message, outcome: Fate['outcome'], note?: string): void {
    this.waiting = this.waiting.filter((other) => other !== notice);
    this.troubles.delete(notice.key);
    this.finished.push({ key: notice.key, message, fate: { at: this.options.clock(), outcome, note } });
  }

  private async recordFinished(): Promise<void> {
    if (this.finished.length === 0) return;
    await this.options.store.update((own) => {
      for (const { key, message, fate } of this.finished) finish(own, this.channel.name, key, message, fate);
    });
    this.finished = [];
  }

  /** An outage takes one line of the log, not one for every attempt. */
  private complain(complaint: string): void {
    if (complaint !== this.lastComplaint)
      this.options.log.warn(`Channel "${this.channel.name}" ${complaint}`);
    this.lastComplaint = complaint;
  }

  private async sleep(ms: number): Promise<void> {
    if (!this.isStopping) await this.sleeper.sleep(Math.max(0, ms));
  }
}
