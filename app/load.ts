import type { Table } from 'apache-arrow';
import type { Detections, Intake, Rejection } from '../lib/domain/detections/batch.js';
import { SORTER_SIZES, type SortKey } from '../lib/runtime/sorter.js';
import { progressOf, type Log } from '../lib/support/log.js';
import type { Runtime } from '../lib/runtime/runtime.js';
import { addReceipt, emptyReceipt, receiptWarnings, type Receipt } from '../lib/runtime/stage.js';
import type { Values } from '../lib/support/settings/setting.js';
import {
  countUnkept,
  readDetections,
  rejectedWarnings,
  sortLoad,
  tableDetections,
  type ReadOptions,
  type readSettings,
} from '../services/ingest/index.js';

const SHOWN_REJECTIONS = 5;

export interface LoadPlan {
  paths: readonly (string | Table)[];
  settings: Values<typeof readSettings>;
  order: SortKey;
  /** Rows that a batch aims at. */
  batchRows?: number;
  /** Hands the sorted batches to the runtime, and yields a receipt whenever some are durable. */
  feed(batches: Iterable<Detections>, rows: number): AsyncIterable<Receipt>;
}

const count = (rows: number): string => rows.toLocaleString('en-US');

export async function* intakesOf(inputs: LoadPlan['paths'], options: ReadOptions): AsyncGenerator<Intake> {
  const paths = inputs.filter((input) => typeof input === 'string');
  if (paths.length > 0) yield* readDetections(paths, options);
  for (const input of inputs) if (typeof input !== 'string') yield* tableDetections(input, options);
}

/** Reads, sorts and loads files, with progress and warnings: what `backfill` and `replay` share. */
export async function loadFiles(runtime: Runtime, plan: LoadPlan, log: Log): Promise<Receipt> {
  const total = emptyReceipt();
  const shown: Rejection[] = [];
  const warnings: string[] = [];
  let bar = progressOf('Reading', log);
  try {
    const intakes = intakesOf(plan.paths, {
      ...plan.settings,
      now: Date.now(),
      onProgress: (done) => bar.update(done),
      warn: (message) => warnings.push(message),
    });
    const submitRejections = async (intake: Intake): Promise<void> => {
      shown.push(...intake.rejections.slice(0, SHOWN_REJECTIONS - shown.length));
      addReceipt(total, await runtime.submit(intake));
    };
    const sizes = { ...SORTER_SIZES, batchRows: plan.batchRows ?? SORTER_SIZES.batchRows };
    const { rows, unkept, batches } = await sortLoad(intakes, plan.order, submitRejections, sizes);
    countUnkept(total, unkept);
    warnings.unshift(...rejectedWarnings({ ...total, read: total.read + rows }, shown[0], unkept));
    bar.update(1);
    bar.stop();
    bar = progressOf('Loading', log);
    for await (const receipt of plan.feed(batches, rows)) {
      const done = addReceipt(total, receipt).read - total.rejected;
      bar.update(done / (rows || 1), `${count(done)} of ${count(rows)} rows`);
    }
  } finally {
    bar.stop();
    for (const warning of warnings) log.warn(warning);
  }
  for (const { origin, line, reason } of shown) log.warn(`${origin}, line ${line}: ${reason}`);
  if (total.rejected > shown.length)
    log.warn(`${count(total.rejected - shown.length)} more rows were rejected.`);
  for (const warning of receiptWarnings(total)) log.warn(warning);
  return total;
}
