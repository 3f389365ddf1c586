import type { Runtime } from '../lib/runtime/runtime.js';
import { messageOf } from '../lib/support/errors.js';
import type { Log } from '../lib/support/log.js';
import type { Values } from '../lib/support/settings/setting.js';
import { MS_PER_DAY, MS_PER_HOUR, isoOfDay, type Clock } from '../lib/support/time.js';
import { prunableDays, storedDays } from '../services/aggregator/index.js';
import { pruneMessages } from '../services/notifier/index.js';
import { openRuntime } from './open-runtime.js';
import { requireData } from './remove.js';
import type { pruneSettings } from './settings.js';

export interface Pruned {
  before: string;
  rows: number;
}

/** Drops the rows and fires of the days before `before`, a batch at a time. Returns how many rows went. */
export async function pruneBefore(runtime: Runtime, before: number, signal?: AbortSignal): Promise<number> {
  let rows = 0;
  for await (const detections of prunableDays(runtime.state, before)) {
    if (signal?.aborted) break;
    // Fires go first: a day that still has its rows is found again after an interruption.
    await runtime.submit({ detections, rejections: [], action: 'prune-fires' });
    rows += (await runtime.submit({ detections, rejections: [], action: 'prune-rows' })).removed ?? 0;
  }
  return rows;
}

/** What a user asks for, short of today. */
export async function pruneAsked(runtime: Runtime, asked: number, log: Log): Promise<Pruned> {
  const before = Math.min(asked, Math.floor(Date.now() / MS_PER_DAY));
  if (before < asked) log.warn('Today is not pruned, since its rows are still coming.');
  return { before: isoOfDay(before), rows: await pruneBefore(runtime, before) };
}

export async function prune(
  asked: number,
  settings: Values<typeof pruneSettings>,
  log: Log,
): Promise<Pruned> {
  requireData(settings);
  const { runtime } = await openRuntime(settings, { log });
  try {
    return await pruneAsked(runtime, asked, log);
  } finally {
    await runtime.close();
  }
}

/**
 * Keeps the newest stored day and the `keepDays` days before it: prunes now, and then every hour. The clock and the
 * rows must both say that a day is old, since either can be wrong and pruning cannot be undone.
 */
export function startPruning(
  runtime: Runtime,
  keepDays: number,
  { clock, log }: { clock: Clock; log: Log },
): { stop(): Promise<void> } {
  const stopping = new AbortController();
  async function pruneOld(): Promise<void> {
    try {
      const stored = await storedDays(runtime.state);
      const before = Math.min(Math.floor(clock() / MS_PER_DAY), stored?.to ?? Infinity) - keepDays;
      await pruneMessages(runtime, before * MS_PER_DAY);
      if (!stored) return;
      const rows = await pruneBefore(runtime, before, stopping.signal);
      if (rows > 0) log.info(`Pruned ${rows.toLocaleString('en-US')} rows from before ${isoOfDay(before)}.`);
    } catch (error) {
      log.warn(`Pruning failed, and is tried again in an hour: ${messageOf(error)}`);
    }
  }
  let underWay = pruneOld();
  const timer = setInterval(() => void (underWay = underWay.then(pruneOld)), MS_PER_HOUR);
  return {
    stop() {
      clearInterval(timer);
      stopping.abort();
      return underWay;
    },
  };
}
