import { resolve } from 'node:path';
import { DuckDBTypeId, type DuckDBDataChunk } from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';
import { EmberlineError, messageOf } from '../../support/errors.js';
import { nameFinder, shorten, tidy } from './cells.js';
import { clockFormat, codedColumn, isoFormat, numberColumn } from './columns.js';
import { unprojectorOfGeo } from './crs.js';
import { Dictionary, viewOf } from './dictionary.js';
import { connectDuckDb, literalGlob, sqlName } from './duckdb.js';
import { LIMITS, damaged, pastLimit } from './limits.js';
import type { Column, Rows, Source, TableOptions } from './types.js';

const ROWS_PER_BATCH = 65_536;
const CELLS_PER_BATCH = 2 ** 21;
const FROM = 'FROM read_parquet($1, hive_partitioning = false)';

/** DuckDB turns every column into doubles or strings, the two layouts that are read here. */
interface Plan {
  name: string;
  sql: string;
  /** Set for doubles. */
  format?: (value: number) => string;
  dictionary?: Dictionary;
}

/** Parquet has no type for pandas' spans of time, so only pandas' own note tells them from integers. */
function msPerUnit(name: string, pandasNote = ''): number | undefined {
  const entry = pandasNote.split('{').find((part) => part.includes(`"field_name": ${JSON.stringify(name)},`));
  const unit = /"timedelta64\[(\w+)\]"/.exec(entry ?? '')?.[1];
  return { s: 1000, ms: 1, us: 1e-3, ns: 1e-6 }[unit ?? ''];
}

function planOf(name: string, type: DuckDBTypeId, pandasNote?: string): Plan {
  const column = sqlName(name);
  const unit = type === DuckDBTypeId.BIGINT && msPerUnit(name, pandasNote);
  if (unit) return { name, sql: `round(${column}::DOUBLE * ${unit})`, format: clockFormat };
  const typeName = DuckDBTypeId[type];
  if (typeName.startsWith('TIMESTAMP'))
    return { name, sql: `epoch_ms(${column})::DOUBLE`, format: isoFormat(typeName === 'TIMESTAMP_TZ') };
  // By way of text, a 32-bit 34.1 stays 34.1 and does not become 34.099998.
  if (typeName === 'FLOAT') return { name, sql: `${column}::VARCHAR::DOUBLE`, format: String };
  if (/INT(EGER)?$|^(DOUBLE|DECIMAL)$/.test(typeName))
    return { name, sql: `${column}::DOUBLE`, format: String };
  const isWkb = typeName === 'BLOB' && /geo|wkb|shape/i.test(name);
  return {
    name,
    sql: isWkb ? `hex(${column})` : `${column}::VARCHAR`,
    dictionary: new Dictionary((bytes) => tidy(bytes.toString())),
  };
}

const isNull = (validity: Uint8Array | null, row: number): boolean =>
  validity !== null && (validity[row >> 3] & (1 << (row & 7))) === 0;

function vectorOf(
  chunk: DuckDBDataChunk,
  index: number,
  count: number,
  itemBytes: number,
): [Uint8Array, Uint8Array | null] {
  const vector = duckdb.data_chunk_get_vector(chunk.chunk, index);
  return [
    duckdb.vector_get_data(vector, count * itemBytes),
    duckdb.vector_get_validity(vector, Math.ceil(count / 64) * 8),
  ];
}

function copyDoubles(chunk: DuckDBDataChunk, index: number, target: Float64Array): void {
  const [data, validity] = vectorOf(chunk, index, target.length, 8);
  new Uint8Array(target.buffer, target.byteOffset, target.byteLength).set(data);
  if (validity) for (let row = 0; row < target.length; row++) if (isNull(validity, row)) target[row] = NaN;
}

/** A string takes 16 bytes: its length, then itself if it has at most 12 bytes, or else a pointer to it. */
function copyStrings(
  chunk: DuckDBDataChunk,
  index: number,
  target: Int32Array,
  dictionary: Dictionary,
): void {
  const [data, validity] = vectorOf(chunk, index, target.length, 16);
  const view = viewOf(data);
  for (let row = 0; row < target.length; row++) {
    const length = isNull(validity, row) ? 0 : view.getUint32(row * 16, true);
    if (length <= 12) target[row] = dictionary.quickCodeOf(data, view, row * 16 + 4, row * 16 + 4 + length);
    else {
      const bytes = duckdb.get_data_from_pointer(
        data.buffer as ArrayBuffer,
        data.byteOffset + row * 16 + 8,
        length,
      );
      target[row] = dictionary.codeOf(bytes, 0, Math.min(length, LIMITS.lineBytes));
    }
  }
}

function gather(chunks: DuckDBDataChunk[], length: number, plan: Plan, index: number): Column {
  const dictionary = (plan.dictionary = plan.dictionary?.renewed());
  const cells = dictionary ? new Int32Array(length) : new Float64Array(length);
  let offset = 0;
  for (const chunk of chunks) {
    const target = cells.subarray(offset, (offset += chunk.rowCount));
    if (target instanceof Int32Array) copyStrings(chunk, index, target, dictionary!);
    else copyDoubles(chunk, index, target);
  }
  return cells instanceof Int32Array
    ? codedColumn({ codes: cells, values: dictionary!.values })
    : numberColumn(cells, plan.format);
}

/** Reads a Parquet file at `path`, which holds the bytes of `source`. */
export async function* readParquet(
  path: string,
  source: Source,
  options: TableOptions,
): AsyncGenerator<Rows> {
  const { origin, partitions = {} } = source;
  const connection = await connectDuckDb();
  const file = [literalGlob(resolve(path))];
  try {
    // Lets DuckDB's threads decode well ahead of the batch that is being used.
    await connection.run("SET streaming_buffer_size = '32MB'");
    const schema = await connection.run(`SELECT * ${FROM} LIMIT 0`, file);
    const stored = schema.columnNames();
    if (stored.length > LIMITS.columns) throw pastLimit(origin, 'the number of columns', LIMITS.columns);
    const names = [...new Set([...stored, ...Object.keys(partitions)])];
    const find = nameFinder(names);
    const asked = typeof options.columns === 'function' ? options.columns(names) : (options.columns ?? names);
    const indices = [...new Set(asked.map(find))].filter((index) => index >= 0 && index < stored.length);
    const listed = await connection.runAndReadAll(
      "SELECT decode(key), decode(value) FROM parquet_kv_metadata($1) WHERE key IN ('geo', 'pandas')",
      file,
    );
    const notes = new Map(listed.getRows() as [string, string][]);
    const plans = indices.map((index) =>
      planOf(stored[index], schema.columnTypeId(index), notes.get('pandas')),
    );
    const counted = await connection.runAndReadAll(`SELECT count(*) ${FROM}`, file);
    const total = Number(counted.value(0, 0));
    const unproject = await unprojectorOfGeo(notes.get('geo'));
    const result = await connection.stream(
      `SELECT ${plans.map((plan) => plan.sql).join(', ') || 1} ${FROM}`,
      file,
    );

    const batchRows = Math.min(ROWS_PER_BATCH, CELLS_PER_BATCH / plans.length);
    for (let done = 0, isOver = false; !isOver;) {
      const chunks: DuckDBDataChunk[] = [];
      let length = 0;
      while (length < batchRows && !isOver) {
        const chunk = await result.fetchChunk();
        if (chunk?.rowCount) length += chunks[chunks.push(chunk) - 1].rowCount;
        else isOver = true;
      }
      const columns = new Map(plans.map((plan, index) => [plan.name, gather(chunks, length, plan, index)]));
      for (const name of names.slice(stored.length)) {
        columns.set(name, codedColumn({ codes: new Int32Array(length), values: [partitions[name]] }));
      }
      const first = done + 1;
      done += length;
      // A stream that meets an error just ends.
      if (isOver && done !== total) throw damaged(origin, `only ${done} of its ${total} rows can be read`);
      options.onProgress?.(total > 0 ? done / total : 1);
      yield {
        origin,
        names,
        length,
        faults: [],
        unproject,
        column: (name) => columns.get(names[find(name)]),
        line: (row) => first + row,
        raw: (row) =>
          shorten(
            JSON.stringify(Object.fromEntries([...columns].map(([name, cells]) => [name, cells.text(row)]))),
          ),
      };
    }
  } catch (error) {
    if (error instanceof EmberlineError) throw error;
    const detail = shorten(messageOf(error).split('\n')[0].replaceAll(resolve(path), origin), 200);
    throw damaged(origin, `it cannot be read as Parquet (${detail})`, error);
  } finally {
    connection.closeSync();
  }
}
