import { copyFileSync, existsSync } from 'node:fs';
import sqlite from 'node-sqlite3-wasm';
import { EmberlineError, InputError, messageOf } from '../../support/errors.js';
import { nameFinder, quoted } from './cells.js';
import { sqlName } from './duckdb.js';
import { damaged } from './limits.js';
import { RECORDS_PER_BATCH, RecordBatcher } from './records.js';
import type { Rows, Source, TableOptions } from './types.js';

/** What SQLite, GeoPackage and SpatiaLite keep for themselves. */
const HOUSEKEEPING =
  /^(sqlite_|gpkg_|rtree_|idx_|spatial_?(ref|lite|index)|(views_|virts_)?geometry_columns)/i;

function chooseTable(database: sqlite.Database, origin: string, asked?: string): string {
  const all = database
    .all("SELECT name FROM sqlite_master WHERE type IN ('table', 'view') ORDER BY name")
    .map(({ name }) => name as string);
  const tables = all.filter((name) => !HOUSEKEEPING.test(name));
  const chosen = asked === undefined ? tables.length === 1 && tables[0] : all[nameFinder(all)(asked)];
  if (chosen) return chosen;
  const problem = asked === undefined ? 'needs one table to be named' : `has no table ${quoted(asked)}`;
  throw new InputError(`${origin} ${problem}. Its tables: ${tables.slice(0, 30).join(', ') || 'none'}.`);
}

/**
 * Reads one table from the copy of `source` at `path`. The library locks by making a folder beside the file,
 * which beside the original would fail on a read-only disk and outlive a kill.
 */
export function* readSqlite(path: string, source: Source, options: TableOptions): Generator<Rows> {
  const { origin } = source;
  // The latest rows of a database that is in use are still in its log.
  if (source.path && existsSync(`${source.path}-wal`)) copyFileSync(`${source.path}-wal`, `${path}-wal`);
  let database: sqlite.Database | undefined;
  let statement: sqlite.Statement | undefined;
  try {
    database = new sqlite.Database(path, { readOnly: true });
    // Without shared memory, this build can open a database in WAL mode only under an exclusive lock.
    database.exec('PRAGMA locking_mode = EXCLUSIVE; PRAGMA trusted_schema = OFF');
    const table = chooseTable(database, origin, options.table);
    const names = database
      .all('SELECT name FROM pragma_table_info(?)', [table])
      .map(({ name }) => name as string);
    const asked = typeof options.columns === 'function' ? options.columns(names) : (options.columns ?? names);
    const chosen = [...new Set(asked.map(nameFinder(names)))].flatMap((index) => names[index] ?? []);
    const total = Number(database.get(`SELECT count(*) AS n FROM ${sqlName(table)}`)?.n);
    statement = database.prepare(`SELECT ${chosen.map(sqlName).join(', ') || 1} FROM ${sqlName(table)}`);
    const batcher = new RecordBatcher(origin);
    let position = 0;
    for (const record of statement.iterate()) {
      batcher.add(record, ++position);
      if (batcher.size < RECORDS_PER_BATCH) continue;
      options.onProgress?.(position / total);
      yield { ...batcher.take(), names };
    }
    if (batcher.size > 0 || position === 0) yield { ...batcher.take(), names };
  } catch (error) {
    if (error instanceof EmberlineError) throw error;
    throw damaged(origin, `it cannot be read as SQLite (${messageOf(error)})`, error);
  } finally {
    try {
      statement?.finalize();
    } catch {
      // Finalising repeats the error of a statement that failed, which is already on its way.
    }
    database?.close();
  }
}
