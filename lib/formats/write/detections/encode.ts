import { createReadStream } from 'node:fs';
import { tmpdir } from 'node:os';
import type { Detections } from '../../../domain/detections/batch.js';
import { Scratch } from '../../read/bytes.js';
import type { Column } from '../parquet/columns.js';
import { copyToParquet } from '../parquet/write.js';
import type { ExportFormat } from './formats.js';
import { csvPieces, geoJsonPieces } from './text.js';

/** Detections on their way out, which can be read once. */
export interface Export {
  columns: Column[];
  batches: AsyncIterable<Detections>;
}

/** DuckDB writes only to files. */
async function* parquetPieces({ columns, batches }: Export): AsyncGenerator<Uint8Array> {
  const scratch = new Scratch();
  try {
    const path = await scratch.newPath();
    await copyToParquet(path, `a Parquet file in ${tmpdir()}`, () => columns, batches);
    yield* createReadStream(path);
  } finally {
    await scratch.remove();
  }
}

/** The bytes of a file, made only as fast as they are taken. */
export async function* encodeExport(rows: Export, format: ExportFormat): AsyncGenerator<string | Uint8Array> {
  if (format === 'parquet') yield* parquetPieces(rows);
  else if (format === 'arrow') yield* (await import('./arrow.js')).arrowPieces(rows.columns, rows.batches);
  else yield* (format === 'csv' ? csvPieces : geoJsonPieces)(rows.columns, rows.batches);
}
