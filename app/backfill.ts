import { ThreadedRuntime } from '../lib/runtime/embedded/threaded.js';
import type { Runtime } from '../lib/runtime/runtime.js';
import { acquisitionMinute } from '../lib/runtime/sorter.js';
import { emptyReceipt, type Receipt } from '../lib/runtime/stage.js';
import type { Log } from '../lib/support/log.js';
import type { Values } from '../lib/support/settings/setting.js';
import { readListings } from '../services/registrar/index.js';
import { loadFiles, type LoadPlan } from './load.js';
import { openRuntime } from './open-runtime.js';
import type { backfillSettings } from './settings.js';

/** A smaller load is done before the threads would have started and warmed up. */
const PARALLEL_ROWS = 200_000;

const LISTINGS_PER_BATCH = 2000;

/** Loads history into a runtime that nothing else is loading into. */
export function loadHistory(
  runtime: Runtime,
  paths: LoadPlan['paths'],
  settings: LoadPlan['settings'],
  log: Log,
): Promise<Receipt> {
  const plan: LoadPlan = {
    paths,
    settings,
    order: acquisitionMinute,
    async *feed(batches, rows) {
      if (runtime instanceof ThreadedRuntime && rows >= PARALLEL_ROWS) {
        yield* runtime.loadInParallel(batches);
      } else {
        for (const detections of batches) yield await runtime.submit({ detections, rejections: [] });
      }
    },
  };
  return loadFiles(runtime, plan, log);
}

export async function backfill(
  paths: string[],
  settings: Values<typeof backfillSettings> & { listings?: string },
  log: Log,
): Promise<Receipt> {
  const listings = settings.listings === undefined ? [] : await readListings(settings.listings, log);
  const { runtime } = await openRuntime(settings, { log, threads: settings.threads > 1 });
  try {
    const receipt = paths.length > 0 ? await loadHistory(runtime, paths, settings, log) : emptyReceipt();
    for (let start = 0; start < listings.length; start += LISTINGS_PER_BATCH)
      await runtime.publish({ incidents: listings.slice(start, start + LISTINGS_PER_BATCH) });
    if (listings.length > 0) log.info(`Listings loaded: ${listings.length.toLocaleString('en-US')}.`);
    return receipt;
  } finally {
    await runtime.close();
  }
}
