import { ThreadedRuntime } from '../lib/runtime/embedded/threaded.js';
import type { Runtime } from '../lib/runtime/runtime.js';
import { acquisitionMinute } from '../lib/runtime/sorter.js';
import { emptyReceipt, type Receipt } from '../lib/runtime/stage.js';
import { UsageError } from '../lib/support/errors.js';
import type { Log } from '../lib/support/log.js';
import { readListings } from '../services/registrar/index.js';
import { loadFiles, type LoadPlan } from './load.js';

/** A smaller load is done before the threads would have started and warmed up. */
const PARALLEL_ROWS = 200_000;

/** A county's month and a long fire are rewritten by each batch that touches them, so a bulk load's are large. */
const BULK_BATCH_ROWS = 130_000;

const LISTINGS_PER_BATCH = 2000;

export type HistorySettings = LoadPlan['settings'] & {
  listings?: string;
  only?: 'totals';
  /** Nothing else sends the runtime rows meanwhile, so each branch of the topology may run at its own pace. */
  isAlone: boolean;
};

export async function loadHistory(
  runtime: Runtime,
  paths: LoadPlan['paths'],
  settings: HistorySettings,
  log: Log,
): Promise<Receipt> {
  const action = settings.only && 'only-totals';
  if (action && runtime.kind === 'cluster')
    throw new UsageError('--only totals needs a data folder. Backfill a cluster without it.');
  const listings = settings.listings === undefined ? [] : await readListings(settings.listings, log);
  const bulk = runtime instanceof ThreadedRuntime && settings.isAlone ? runtime : undefined;
  const plan: LoadPlan = {
    paths,
    settings,
    order: acquisitionMinute,
    batchRows: bulk && BULK_BATCH_ROWS,
    async *feed(batches, rows) {
      if (bulk && rows >= PARALLEL_ROWS) {
        yield* bulk.loadInBulk(batches, action);
      } else {
        for (const detections of batches) yield await runtime.submit({ detections, rejections: [], action });
      }
    },
  };
  const receipt = paths.length > 0 ? await loadFiles(runtime, plan, log) : emptyReceipt();
  for (let start = 0; start < listings.length; start += LISTINGS_PER_BATCH)
    await runtime.publish({ incidents: listings.slice(start, start + LISTINGS_PER_BATCH) });
  if (listings.length > 0) log.info(`Listings loaded: ${listings.length.toLocaleString('en-US')}.`);
  return receipt;
}
