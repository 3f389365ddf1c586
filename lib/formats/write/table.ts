// A small table as a typed file. Text stays text in both: a GEOID keeps its zero, and nothing runs as a formula.
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UsageError } from '../../support/errors.js';
import { connectDuckDb, sqlName } from '../read/duckdb.js';
import type { CsvValue } from './csv.js';

export interface TypedTable {
  columns: { name: string; type: 'VARCHAR' | 'BIGINT' | 'DOUBLE' }[];
  rows: CsvValue[][];
}

const SHEET_ROWS = 2 ** 20;

export async function toXlsx({ columns, rows }: TypedTable, sheet: string): Promise<Buffer> {
  if (rows.length >= SHEET_ROWS)
    throw new UsageError(
      `${rows.length.toLocaleString('en-US')} rows do not fit in a sheet. Use Parquet or CSV.`,
    );
  const { default: writeXlsx } = await import('write-excel-file/node');
  const header = columns.map(({ name }) => ({ value: name, fontWeight: 'bold' as const }));
  const widths = columns.map(({ name }, at) => ({
    width: rows.reduce((width, row) => Math.max(width, String(row[at] ?? '').length), name.length) + 2,
  }));
  return writeXlsx([header, ...rows], { sheet, columns: widths, stickyRowsCount: 1 }).toBuffer();
}

export async function toParquet({ columns, rows }: TypedTable): Promise<Buffer> {
  const connection = await connectDuckDb();
  const folder = await mkdtemp(join(tmpdir(), 'emberline-write-'));
  try {
    const fields = columns.map(({ name, type }) => `${sqlName(name)} ${type}`);
    await connection.run(`CREATE TEMPORARY TABLE cells (${fields.join(', ')})`);
    const appender = await connection.createAppender('cells');
    for (const row of rows) {
      for (const value of row) {
        if (value === null || value === undefined) appender.appendNull();
        else if (typeof value === 'number') appender.appendDouble(value);
        else appender.appendVarchar(String(value));
      }
      appender.endRow();
    }
    appender.closeSync();
    const path = join(folder, 'table.parquet');
    await connection.run(`COPY cells TO '${path.replaceAll("'", "''")}' (FORMAT parquet)`);
    return await readFile(path);
  } finally {
    connection.closeSync();
    await rm(folder, { recursive: true, force: true });
  }
}
