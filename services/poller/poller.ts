import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Counter, type Registry } from 'prom-client';
import type { Runtime } from '../../lib/runtime/runtime.js';
import { messageOf } from '../../lib/support/errors.js';
import { request } from '../../lib/support/http.js';
import { redact, registerSecret, type Log } from '../../lib/support/log.js';
import { MS_PER_HOUR, type Clock } from '../../lib/support/time.js';
import { noteBehindPruning } from './behind-pruning.js';
import { CatchUp, type Followed } from './catch-up.js';
import { ClockCheck } from './clock-check.js';
import { FeedError, type Feed, type PollContext } from './feed.js';
import { feedsFor } from './feeds.js';
import { Reporter } from './reporter.js';
import type { PollerSettings } from './settings.js';
import { sources, type StoredSource } from './status.js';

export interface PollerOptions {
  runtime: Runtime;
  settings: PollerSettings;
  registry: Registry;
  log: Log;
  clock?: Clock;
  /** Waits between two polls of a source, until `signal` ends that. A simulated clock brings its own. */
  pause?: (ms: number, signal: AbortSignal) => Promise<unknown>;
}

const MAX_ERROR_LENGTH = 240;
const MAX_REDIRECTS = 5;

/** A first failure is tried again soon. The wait then doubles, up to four intervals or the server's wish. */
export function waitAfter(failures: number, intervalMs: number, askedMs: number): number {
  if (failures === 0) return intervalMs;
  return Math.max(Math.min(askedMs, MS_PER_HOUR), intervalMs * Math.min(2 ** (failures - 4), 4));
}

/** Takes up the stored status of each feed, and forgets those that are no longer polled. */
function resume(runtime: Runtime, feeds: readonly Feed[]): Promise<Followed[]> {
  return runtime.update(async (state) => {
    const stored = new Map(await state.scan(sources));
    for (const name of stored.keys()) state.delete(sources, name);
    return feeds.map((feed) => {
      const { name, title, heat } = feed;
      const kind = heat ? 'detections' : 'other';
      const status: StoredSource = { newest: {}, ...stored.get(name), title, kind, error: undefined };
      state.put(sources, name, status);
      return { feed, status };
    });
  });
}

class Poller {
  private readonly stopping = new AbortController();
  /** Aborting a feed's entry ends its pause, or spares it the next. */
  private readonly pauses = new Map<Feed, AbortController>();
  private readonly clockCheck = new ClockCheck();
  private readonly catchUp: CatchUp;
  private readonly reporter: Reporter;
  private readonly polls: Counter;
  private readonly loops: Promise<unknown>;
  private readonly stopListening: () => void;

  constructor(
    private readonly options: Required<PollerOptions>,
    all: readonly Followed[],
  ) {
    const { runtime, settings, registry, log, clock } = options;
    setMaxListeners(0, this.stopping.signal);
    this.reporter = new Reporter(log, all);
    this.polls = new Counter({
      name: 'emberline_polls_total',
      help: 'Polls of each source, by outcome',
      labelNames: ['source', 'outcome'],
      registers: [registry],
    });
    this.catchUp = new CatchUp({
      all,
      clock,
      holdMs: settings.holdSeconds * 1000,
      intervalMs: settings.pollSeconds * 1000,
      clockAheadMs: () => this.clockCheck.aheadMs,
      publish: (feeds) => runtime.publish({ sightings: [{ feeds }] }),
      wake: (feed) => this.pauses.get(feed)?.abort(),
      onError: (error) => log.warn(`Cannot tell the scorer how far the sources are: ${messageOf(error)}`),
    });
    this.stopListening = runtime.onAlerts(() => {
      for (const [feed, pause] of this.pauses) if (feed.followsAlerts) pause.abort();
    });
    this.loops = this.catchUp.hold().then(() => Promise.all(all.map((one) => this.follow(one))));
  }

  async stop(): Promise<void> {
    this.stopListening();
    this.stopping.abort();
    for (const pause of this.pauses.values()) pause.abort();
    await this.loops;
    await this.catchUp.stop();
  }

  private contextOf({ feed, status }: Followed): PollContext {
    const { runtime, settings, log, clock } = this.options;
    const { signal } = this.stopping;
    const trueClock = (): number => clock() - Math.max(0, this.clockCheck.aheadMs);
    return {
      runtime: {
        state: runtime.state,
        update: (work) => runtime.update(work),
        submit: async (intake) => {
          await this.catchUp.answered(feed);
          const receipt = await runtime.submit(intake);
          noteBehindPruning(status, intake.detections, receipt, trueClock());
          return receipt;
        },
        publish: (messages) => this.catchUp.answered(feed).then(() => runtime.publish(messages)),
      },
      clock: trueClock,
      latestClock: () => clock() - Math.min(0, this.clockCheck.aheadMs),
      log,
      signal,
      status,
      get: async (url, options) => {
        const sentAt = clock();
        const timeoutMs = settings.pollTimeoutSeconds * 1000;
        const reply = await request(url, { ...options, signal, timeoutMs, redirects: MAX_REDIRECTS });
        this.clockCheck.note(status, reply, sentAt, clock());
        return reply;
      },
    };
  }

  private async record({ feed, status }: Followed, startedAt: number, failure?: FeedError): Promise<void> {
    const { runtime, log } = this.options;
    if (!failure) await this.catchUp.answered(feed);
    status.attemptedAt = startedAt;
    status.error = failure && redact(failure.message).slice(0, MAX_ERROR_LENGTH);
    status.clockAheadMs = this.clockCheck.aheadMs;
    if (!failure) status.succeededAt = startedAt;
    this.polls.inc({ source: feed.name, outcome: failure ? 'failed' : 'ok' });
    await runtime
      .update((state) => state.put(sources, feed.name, status))
      .catch((error) => log.warn(`Cannot store the status of ${feed.name}: ${messageOf(error)}`));
    this.reporter.polled({ feed, status });
    await this.catchUp.polled(feed, startedAt, failure !== undefined);
  }

  private async follow(followed: Followed): Promise<void> {
    const { feed } = followed;
    const { settings, clock, pause } = this.options;
    const { signal } = this.stopping;
    const context = this.contextOf(followed);
    const intervalMs = (feed.intervalSeconds ?? settings.pollSeconds) * 1000;
    for (const outcome of ['ok', 'failed']) this.polls.inc({ source: feed.name, outcome }, 0);
    for (let failures = 0; !signal.aborted;) {
      const wake = new AbortController();
      this.pauses.set(feed, wake);
      const startedAt = clock();
      const failure = await feed.poll(context).then(
        () => undefined,
        (error) => (error instanceof FeedError ? error : new FeedError(messageOf(error))),
      );
      if (signal.aborted) return;
      await this.record(followed, startedAt, failure);
      // A source that still gives some of its rows is asked for them as often as ever.
      const isInPart = context.status.deliveredAt !== undefined && context.status.deliveredAt >= startedAt;
      failures = failure ? Math.min(failures + 1, isInPart ? 4 : Infinity) : 0;
      const askedMs = failure?.waitMs ?? 0;
      const waitMs = waitAfter(failures, intervalMs, askedMs);
      await pause(waitMs, askedMs > 0 ? signal : wake.signal).catch(() => undefined);
    }
  }
}

/** Polls each source in a loop of its own, so that one that is slow or silent holds up no other. */
export async function startPoller({
  clock = Date.now,
  pause = (ms, signal) => sleep(ms, undefined, { signal }),
  ...options
}: PollerOptions): Promise<{ stop(): Promise<void> }> {
  const { runtime, settings, log } = options;
  // A server may quote the path, and with it the key.
  if (settings.firmsKey !== undefined) registerSecret(settings.firmsKey);
  const feeds = feedsFor(settings);
  const all = await resume(runtime, feeds);
  log.info(`Polling ${feeds.map(({ name }) => name).join(', ')}.`);
  return new Poller({ ...options, clock, pause }, all);
}
