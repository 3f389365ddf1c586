import { once } from 'node:events';
import { MessageChannel, Worker } from 'node:worker_threads';
import type { Detections } from '../../../domain/detections/batch.js';
import { Satellite } from '../../../domain/detections/codes.js';
import { InputError } from '../../../support/errors.js';
import { cannotWrite, replaceFiles } from '../../../support/output.js';
import { packagePath } from '../../../support/package.js';
import { columnsFor, type Cells, type Column, type ColumnType, type Layout } from './columns.js';
import type { Job } from './worker.js';

/** Reading runs ahead by this much while a row group is being compressed. */
const MAX_WAITING_ROWS = 300_000;

function layoutOf({ satellite, conditions }: Detections): Layout {
  if (satellite.every((code) => code === Satellite.WildfireDB)) return 'wildfiredb';
  return conditions.length > 0 ? 'pixels-with-conditions' : 'pixels';
}

/** The first rows fix a file's columns, and later ones must lose nothing by them. */
function checkFit(batch: Detections, layout: Layout): void {
  if (layout === 'pixels-with-conditions' || layoutOf(batch) === layout) return;
  throw new InputError(
    'The input mixes WildfireDB rows or columns with plain satellite detections, which need other columns. ' +
      'Prepare each kind by itself.',
  );
}

/** Streams batches into `draft`. `path` names it in errors. `columnsOf` is asked once the first rows have come. */
export async function copyToParquet(
  draft: string,
  path: string,
  columnsOf: () => Column[],
  batches: AsyncIterable<Detections>,
): Promise<void> {
  const { port1: outbox, port2: inbox } = new MessageChannel();
  const job: Job = { path: draft, inbox, sent: new Int32Array(new SharedArrayBuffer(4)) };
  const worker = new Worker(packagePath('dist', 'lib/formats/write/parquet/worker.js'), {
    workerData: job,
    transferList: [inbox],
  });
  const ended = once(worker, 'exit').catch((error) => Promise.reject(cannotWrite(path, error)));
  // It is awaited further down, perhaps some time after it has failed.
  ended.catch(() => undefined);

  const waiting: number[] = [];
  let onTaken = (): void => undefined;
  worker.on('message', () => {
    waiting.shift();
    onTaken();
  });
  const send = (message: ColumnType[] | Cells[] | null, moved: Cells[] = []): void => {
    waiting.push(moved[0]?.length ?? 0);
    outbox.postMessage(
      message,
      moved.map(({ buffer }) => buffer as ArrayBuffer),
    );
    Atomics.add(job.sent, 0, 1);
    Atomics.notify(job.sent, 0);
  };

  let columns: Column[] | undefined;
  const begin = (): Column[] => {
    const chosen = columnsOf();
    send(chosen.map(({ name, type }) => ({ name, type })));
    return chosen;
  };
  try {
    for await (const batch of batches) {
      if (batch.length === 0) continue;
      columns ??= begin();
      const cells = columns.map((column) => column.cells(batch));
      send(cells, cells);
      while (waiting.reduce((sum, rows) => sum + rows, 0) > MAX_WAITING_ROWS) {
        await Promise.race([ended, new Promise<void>((resolve) => (onTaken = resolve))]);
      }
    }
  } finally {
    // Also after a failure, since DuckDB must let go of the draft before that is removed.
    if (!columns) begin();
    send(null);
    await ended.finally(() => outbox.close());
  }
}

/** Streams detections, each with one of `geoids`, to a Parquet file, in their order and in bounded memory. */
export function writeParquet(
  path: string,
  geoids: readonly string[],
  batches: AsyncIterable<Detections>,
): Promise<void> {
  let layout: Layout | undefined;
  async function* fitting(): AsyncGenerator<Detections> {
    for await (const batch of batches) {
      if (batch.length > 0) checkFit(batch, (layout ??= layoutOf(batch)));
      yield batch;
    }
  }
  const columns = (): Column[] => columnsFor(layout ?? 'wildfiredb', geoids);
  return replaceFiles([path], ([draft]) => copyToParquet(draft, path, columns, fitting()));
}
