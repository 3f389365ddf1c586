import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Counter, type Registry } from 'prom-client';
import { takeDetections, type Detections } from '../../lib/domain/detections/batch.js';
import { isGeostationary } from '../../lib/domain/detections/codes.js';
import { messageOf } from '../../lib/support/errors.js';
import { redact, type Log } from '../../lib/support/log.js';
import type { Runtime } from '../../lib/runtime/runtime.js';
import { MS_PER_DAY, MS_PER_HOUR, isoOfMs, type Clock } from '../../lib/support/time.js';
import { parseDetections } from '../ingest/index.js';
import { FeedError, download } from './download.js';
import { feedsFor, type Feed, type FeedRequest, type PollerSettings } from './feeds.js';
import { noteNewest, sources, type StoredSource } from './status.js';

export interface PollerOptions {
  runtime: Runtime;
  settings: PollerSettings;
  registry: Registry;
  log: Log;
  clock?: Clock;
}

const MAX_ERROR_LENGTH = 200;

/** A first failure is tried again soon. The wait then doubles, up to four intervals or the server's wish. */
export function waitAfter(failures: number, intervalMs: number, askedMs: number): number {
  if (failures === 0) return intervalMs;
  return Math.max(Math.min(askedMs, MS_PER_HOUR), intervalMs * Math.min(2 ** (failures - 4), 4));
}

function goesRows(batch: Detections): Detections {
  return takeDetections(
    batch,
    [...batch.satellite.keys()].filter((row) => isGeostationary(batch.satellite[row])),
  );
}

/** Polls each source in a loop of its own, so that one that is slow or silent holds up no other. */
export async function startPoller({
  runtime,
  settings,
  registry,
  log,
  clock = Date.now,
}: PollerOptions): Promise<{ stop(): Promise<void> }> {
  const feeds = feedsFor(settings);
  const stopping = new AbortController();
  const { signal } = stopping;
  setMaxListeners(0, signal);
  const polls = new Counter({
    name: 'emberline_polls_total',
    help: 'Polls of each source, by outcome',
    labelNames: ['source', 'outcome'],
    registers: [registry],
  });
  const failing = new Set<Feed>();

  const statuses = await runtime.update(async (state) => {
    const stored = new Map(await state.scan(sources));
    for (const name of stored.keys()) state.delete(sources, name);
    return feeds.map(({ name, title }) => {
      const status: StoredSource = { newest: {}, ...stored.get(name), title, error: undefined };
      state.put(sources, name, status);
      return status;
    });
  });

  /** Returns what went wrong. One region's failure does not keep the others' rows out. */
  async function pollOnce(
    feed: Feed,
    status: StoredSource,
    etags: Map<string, string | undefined>,
  ): Promise<FeedError | undefined> {
    const now = clock();
    const requests = feed.requests(Math.max(0, now - (status.succeededAt ?? -Infinity)), now);
    for (const url of etags.keys()) if (!requests.some((request) => request.url === url)) etags.delete(url);

    const load = async ({ url, label }: FeedRequest): Promise<boolean> => {
      const reply = await download(url, {
        header: feed.header,
        timeoutMs: settings.pollTimeoutSeconds * 1000,
        signal,
        etag: etags.get(url),
      });
      if (reply.kind === 'absent' && !feed.isDaily) throw new FeedError('status 404: there is no such file');
      if (reply.kind !== 'rows') return reply.kind !== 'absent';
      const intake = await parseDetections(reply.body, { origin: label, now: clock() });
      const detections = feed.goesOnly ? goesRows(intake.detections) : intake.detections;
      await runtime.submit({ ...intake, detections });
      // A change of format must not pass for a day without fires.
      if (intake.detections.length === 0 && intake.rejections.length > 0)
        throw new FeedError(`every row was rejected: ${intake.rejections[0].reason}`);
      noteNewest(status, detections);
      etags.set(url, reply.etag);
      return true;
    };

    let failure: FeedError | undefined;
    let found = false;
    for (const request of requests) {
      try {
        found = (await load(request)) || found;
      } catch (error) {
        failure = new FeedError(
          `${request.label}: ${messageOf(error)}`,
          error instanceof FeedError ? error.waitMs : 0,
        );
        if (failure.waitMs > 0) break;
      }
    }
    return failure ?? (found ? undefined : new FeedError("status 404: none of the last days' files exists"));
  }

  function report(feed: Feed, error: string | undefined): void {
    if (error === undefined) {
      if (failing.delete(feed)) log.info(`Source ${feed.name} answers again.`);
    } else if (!failing.has(feed)) {
      log.warn(`Source ${error}. Trying again.`);
      if (failing.add(feed).size < feeds.length) return;
      log.warn(
        'No feed can be reached, so no new detections arrive. Emberline keeps serving what it has, and keeps trying.\n' +
          'To see it work on a simulated season: npm start -- --demo  (once installed: emberline serve --demo)',
      );
    }
  }

  function warnOfGap({ name, reachDays }: Feed, lastSuccess: number, now: number): void {
    const reached = now - reachDays * MS_PER_DAY;
    if (lastSuccess >= reached) return;
    const [from, to] = [lastSuccess, reached].map((ms) => isoOfMs(ms).slice(0, 10));
    log.warn(
      `Source ${name} no longer offers ${from} to ${to}. Totals of those days are short until you backfill them.`,
    );
  }

  /** A server may quote the path, and with it the key. */
  const withoutKey = (text: string): string =>
    redact(settings.firmsKey ? text.replaceAll(settings.firmsKey, '[hidden]') : text);

  async function follow(feed: Feed, status: StoredSource): Promise<void> {
    const etags = new Map<string, string | undefined>();
    for (const outcome of ['ok', 'failed']) polls.inc({ source: feed.name, outcome }, 0);
    for (let failures = 0; !signal.aborted;) {
      const startedAt = clock();
      const failure = await pollOnce(feed, status, etags);
      if (signal.aborted) return;
      failures = failure ? failures + 1 : 0;
      status.attemptedAt = startedAt;
      status.error = failure && withoutKey(failure.message).slice(0, MAX_ERROR_LENGTH);
      if (!failure) {
        warnOfGap(feed, status.succeededAt ?? startedAt, startedAt);
        status.succeededAt = startedAt;
      }
      polls.inc({ source: feed.name, outcome: failure ? 'failed' : 'ok' });
      await runtime
        .update((state) => state.put(sources, feed.name, status))
        .catch((error) => log.warn(`Cannot store the status of ${feed.name}: ${messageOf(error)}`));
      report(feed, status.error);
      await sleep(waitAfter(failures, settings.pollSeconds * 1000, failure?.waitMs ?? 0), undefined, {
        signal,
      }).catch(() => undefined);
    }
  }

  log.info(`Polling ${feeds.map(({ name }) => name).join(', ')} every ${settings.pollSeconds} s.`);
  const loops = feeds.map((feed, index) => follow(feed, statuses[index]));
  return {
    async stop() {
      stopping.abort();
      await Promise.all(loops);
    },
  };
}
