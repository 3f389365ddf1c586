import { copyFileSync, existsSync } from 'node:fs';
import sqlite from 'node-sqlite3-wasm';
import { EmberlineError, InputError, messageOf } from '../../support/errors.js';
import { nameFinder, quoted } from './cells.js';
import { unprojector, type Unproject } from './crs.js';
import { sqlName } from './duckdb.js';
import { flattenFeature } from './features.js';
import { shapeOfBlob } from './geometry.js';
import { damaged } from './limits.js';
import { RECORDS_PER_BATCH, RecordBatcher } from './records.js';
import type { Rows, Source, TableOptions } from './types.js';

/** What SQLite, GeoPackage and SpatiaLite keep for themselves. */
const HOUSEKEEPING =
  /^(sqlite_|gpkg_|rtree_|idx_|spatial_?(ref|lite|index)|(views_|virts_)?geometry_columns|layer_styles$|qgis_projects$)/i;

const columnNames = (database: sqlite.Database, table: string): string[] =>
  database.all('SELECT name FROM pragma_table_info(?)', [table]).map(({ name }) => name as string);

/** The one that is asked for, the only one, or all whose columns the caller recognises. */
function chooseTables(database: sqlite.Database, origin: string, options: TableOptions): string[] {
  const asked = options.table;
  const schema = database.all(
    "SELECT name, sql FROM sqlite_master WHERE type IN ('table', 'view') ORDER BY name",
  ) as { name: string; sql: string }[];
  const all = schema.map(({ name }) => name);
  const tables = all.filter((name) => !HOUSEKEEPING.test(name));
  // A view would repeat the rows of its table, and a virtual table needs a module.
  const fitting = (): string[] =>
    schema
      .filter(
        ({ name, sql }) =>
          tables.includes(name) &&
          /^create table/i.test(sql) &&
          options.isHeader?.(columnNames(database, name)),
      )
      .map(({ name }) => name);
  const chosen =
    asked !== undefined
      ? [all[nameFinder(all)(asked)] ?? []].flat()
      : tables.length === 1
        ? tables
        : fitting();
  if (chosen.length > 0) return chosen;
  const problem =
    asked !== undefined
      ? `has no table ${quoted(asked)}`
      : options.isHeader
        ? 'has no table with the columns that are needed'
        : 'needs one table to be named';
  throw new InputError(`${origin} ${problem}. Its tables: ${tables.slice(0, 30).join(', ') || 'none'}.`);
}

/** Where GeoPackage, and where SpatiaLite and GDAL, say which column is a table's geometry, and in which system. */
const GEOMETRY_QUERIES = {
  gpkg_geometry_columns:
    'SELECT column_name AS name, definition AS system FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) WHERE table_name = ? COLLATE NOCASE',
  geometry_columns:
    'SELECT f_geometry_column AS name, srtext AS system FROM geometry_columns LEFT JOIN spatial_ref_sys USING (srid) WHERE f_table_name = ? COLLATE NOCASE',
};

async function geometryOf(
  database: sqlite.Database,
  table: string,
): Promise<{ name: string; unproject?: Unproject } | undefined> {
  const [, query] =
    Object.entries(GEOMETRY_QUERIES).find(([list]) => columnNames(database, list).length > 0) ?? [];
  const found = query && (database.get(query, [table]) as { name: string; system: string | null } | null);
  return found ? { name: found.name, unproject: await unprojector(found.system ?? '') } : undefined;
}

async function* readRows(
  database: sqlite.Database,
  table: string,
  origin: string,
  options: TableOptions,
): AsyncGenerator<Rows> {
  const stored = columnNames(database, table);
  const geometry = await geometryOf(database, table);
  const shape = geometry && stored[nameFinder(stored)(geometry.name)];
  const added = shape ? ['longitude', 'latitude'].filter((name) => nameFinder(stored)(name) < 0) : [];
  const names = [...stored.filter((name) => name !== shape), ...added];
  const asked = typeof options.columns === 'function' ? options.columns(names) : (options.columns ?? names);
  const chosen = [...new Set([...asked, ...(shape ? [shape] : [])].map(nameFinder(stored)))].flatMap(
    (index) => stored[index] ?? [],
  );
  const total = Number(database.get(`SELECT count(*) AS n FROM ${sqlName(table)}`)?.n);
  const statement = database.prepare(`SELECT ${chosen.map(sqlName).join(', ') || 1} FROM ${sqlName(table)}`);
  const placed = (record: Record<string, unknown>): unknown => {
    const { [shape!]: bytes, ...properties } = record;
    const drawn = bytes instanceof Uint8Array ? (shapeOfBlob(bytes) ?? {}) : null;
    for (const name of added) properties[name] = null;
    return flattenFeature({ properties, geometry: drawn }, origin, geometry?.unproject, options.shapes);
  };
  try {
    const batcher = new RecordBatcher(origin);
    let position = 0;
    for (const record of statement.iterate()) {
      batcher.add(shape ? placed(record) : record, ++position);
      if (batcher.size < RECORDS_PER_BATCH) continue;
      options.onProgress?.(position / total);
      yield { ...batcher.take(), names };
    }
    if (batcher.size > 0 || position === 0) yield { ...batcher.take(), names };
  } finally {
    try {
      statement.finalize();
    } catch {
      // Finalising repeats the error of a statement that failed, which is already on its way.
    }
  }
}

/**
 * Reads from the copy of `source` at `path`. The library locks by making a folder beside the file,
 * which beside the original would fail on a read-only disk and outlive a kill.
 */
export async function* readSqlite(path: string, source: Source, options: TableOptions): AsyncGenerator<Rows> {
  const { origin } = source;
  // The latest rows of a database that is in use are still in its log.
  if (source.path && existsSync(`${source.path}-wal`)) copyFileSync(`${source.path}-wal`, `${path}-wal`);
  let database: sqlite.Database | undefined;
  try {
    database = new sqlite.Database(path, { readOnly: true });
    // Without shared memory, this build can open a database in WAL mode only under an exclusive lock.
    database.exec('PRAGMA locking_mode = EXCLUSIVE; PRAGMA trusted_schema = OFF');
    const tables = chooseTables(database, origin, options);
    for (const table of tables)
      yield* readRows(database, table, tables.length > 1 ? `${origin}/${table}` : origin, options);
  } catch (error) {
    if (error instanceof EmberlineError) throw error;
    throw damaged(origin, `it cannot be read as SQLite (${messageOf(error)})`, error);
  } finally {
    database?.close();
  }
}
