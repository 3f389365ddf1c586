import { readList } from '../lib/formats/read/incidents/index.js';
import { ThreadedRuntime } from '../lib/runtime/embedded/threaded.js';
import type { Runtime } from '../lib/runtime/runtime.js';
import { acquisitionMinute } from '../lib/runtime/sorter.js';
import { emptyReceipt, type Receipt } from '../lib/runtime/stage.js';
import { UsageError } from '../lib/support/errors.js';
import type { Log } from '../lib/support/log.js';
import { listOptionsOf } from '../services/ingest/index.js';
import { loadListings } from './listings.js';
import { loadFiles, type LoadPlan } from './load.js';

/** A smaller load is done before the threads would have started and warmed up. */
const PARALLEL_ROWS = 200_000;

/** A county's month and a long fire are rewritten by each batch that touches them, so a bulk load's are large. */
const BULK_BATCH_ROWS = 130_000;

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
  const bulk = runtime instanceof ThreadedRuntime && settings.isAlone ? runtime : undefined;
  const listings =
    settings.listings === undefined
      ? []
      : await readList(settings.listings, log, listOptionsOf(settings, paths.length > 0));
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
  await loadListings(runtime, listings, log);
  return receipt;
}
