import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../../lib/support/errors.js';
import { ConnectionError } from '../../../lib/support/http.js';
import type { Log } from '../../../lib/support/log.js';
import { FeedError } from '../feed.js';

export interface ArchiveContext {
  /** The folder that keeps what has been downloaded. */
  cache: string;
  log: Log;
  /** After a first failure. Each further one doubles it. */
  waitMs: number;
}

const ATTEMPTS = 5;

/** A server that asks for longer than this is better tried another day. */
const LONGEST_WAIT_MS = 900_000;

/** Tries again after a failure of the server or the line. An attempt after which `progress` is higher does not count. */
export async function persistently<Result>(
  { log, waitMs }: ArchiveContext,
  label: string,
  work: () => Promise<Result>,
  progress = (): number => 0,
): Promise<Result> {
  for (let failures = 0, best = progress(); ;) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof FeedError || error instanceof ConnectionError)) throw error;
      failures = progress() > best ? 0 : failures + 1;
      best = Math.max(best, progress());
      const askedMs = error instanceof FeedError ? error.waitMs : 0;
      if (failures >= ATTEMPTS || askedMs > LONGEST_WAIT_MS) throw error;
      const ms = askedMs || (failures > 0 ? waitMs * 2 ** (failures - 1) : 0);
      log.info(`${label}: ${messageOf(error)}. ${ms > 0 ? `Trying again in ${ms / 1000} s` : 'Resuming'}.`);
      await sleep(ms);
    }
  }
}
