import { createWriteStream } from 'node:fs';
import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Detections } from '../lib/domain/detections/batch.js';
import { encodeExport, type Export } from '../lib/formats/write/detections/encode.js';
import type { ExportFormat } from '../lib/formats/write/detections/formats.js';
import { copyToParquet } from '../lib/formats/write/parquet/write.js';
import { directoryFor } from '../lib/runtime/pinned-boundaries.js';
import type { Log } from '../lib/support/log.js';
import { cannotWrite, isSpecialFile, replaceFiles } from '../lib/support/output.js';
import {
  openExport,
  type ExportSource,
  type StoredExport,
  type TypedExportQuery,
} from '../services/api/export.js';

export interface CountedExport extends StoredExport {
  /** Of those taken so far. */
  rows: number;
}

/** The stored rows that a query asks for. `log` hears of any that were pruned. */
export async function storedRows(
  source: Pick<ExportSource, 'state'> & Partial<ExportSource>,
  typed: TypedExportQuery,
  log: Log,
  prefix = '',
): Promise<CountedExport> {
  const directory = source.directory ?? (await directoryFor(source.state));
  const { columns, batches, pruned } = await openExport({ ...source, directory }, typed, prefix);
  if (pruned > 0) {
    const count = pruned.toLocaleString('en-US');
    log.warn(
      typed.fire === undefined
        ? `${count} detections count in these totals, but their rows were pruned.`
        : `Up to ${count} of this fire's rows are missing, since some of its days were pruned.`,
    );
  }
  const counted = { columns, batches: counting(), pruned, rows: 0 };
  async function* counting(): AsyncGenerator<Detections> {
    for await (const batch of batches) {
      counted.rows += batch.length;
      yield batch;
    }
  }
  return counted;
}

/** A file appears whole or not at all. A stream is left open. */
export async function writeExport(rows: Export, format: ExportFormat, out: string | Writable): Promise<void> {
  if (typeof out !== 'string') return pipeline(encodeExport(rows, format), out, { end: false });
  const stream = (path: string): Promise<void> =>
    pipeline(encodeExport(rows, format), createWriteStream(path)).catch((error) =>
      Promise.reject(cannotWrite(out, error)),
    );
  if (isSpecialFile(out)) return stream(out);
  await replaceFiles([out], ([draft]) =>
    format === 'parquet' ? copyToParquet(draft, out, () => rows.columns, rows.batches) : stream(draft),
  );
}
