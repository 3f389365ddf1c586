// Runs one COPY whose source is the batches that `write.ts` sends. DuckDB asks for rows through a call
// that cannot await, so this has a thread of its own to block, while the main one goes on reading.
import { parentPort, receiveMessageOnPort, workerData, type MessagePort } from 'node:worker_threads';
import {
  DATE,
  DOUBLE,
  DuckDBTableFunction,
  ENUM,
  type DuckDBDataChunk,
  type DuckDBType,
} from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';
import { messageOf } from '../../../support/errors.js';
import { connectDuckDb, sqlName } from '../../read/duckdb.js';
import type { Cells, ColumnType } from './columns.js';

export interface Job {
  path: string;
  /** Brings the columns' types, then the cells of each batch, then null. */
  inbox: MessagePort;
  /** Counts what was sent to the inbox, so that there is something to wait on. */
  sent: Int32Array;
}

/** Kept in each file's metadata. */
const PARQUET_FORMAT = 1;
/** Enough for FRP and dates. DuckDB gives up early on a column with more distinct values, such as a coordinate. */
const DICTIONARY_ENTRIES = 12_000;
const VECTOR_ROWS = duckdb.vector_size();

const { path, inbox, sent } = workerData as Job;
let received = 0;

function receive(): unknown {
  while (Atomics.load(sent, 0) === received) Atomics.wait(sent, 0, received);
  received++;
  parentPort!.postMessage('taken');
  return receiveMessageOnPort(inbox)!.message;
}

const validity = new Int32Array(VECTOR_ROWS / 32);

/** Copies a whole block, where DuckDB's own API takes a call for each value. */
function fillVector(vector: duckdb.Vector, cells: Cells, unknownCode: number): void {
  duckdb.copy_data_to_vector(vector, 0, cells.buffer as ArrayBuffer, cells.byteOffset, cells.byteLength);
  validity.fill(-1);
  if (cells instanceof Float64Array) {
    for (let row = 0; row < cells.length; row++)
      if (Number.isNaN(cells[row])) validity[row >> 5] &= ~(1 << row);
  } else if (unknownCode >= 0) {
    for (let row = 0; row < cells.length; row++)
      if (cells[row] === unknownCode) validity[row >> 5] &= ~(1 << row);
  }
  if (validity.every((word) => word === -1)) return;
  duckdb.vector_ensure_validity_writable(vector);
  duckdb.copy_data_to_vector_validity(vector, 0, validity.buffer, 0, validity.byteLength);
}

const connection = await connectDuckDb();
const columns = receive() as ColumnType[];
const unknownCodes = columns.map(({ type }) => (typeof type === 'string' ? -1 : type.indexOf('unknown')));
let batch: Cells[] | null = [];
let done = 0;

function fillChunk(output: DuckDBDataChunk): void {
  if (batch && done === (batch[0]?.length ?? 0)) [batch, done] = [receive() as Cells[] | null, 0];
  const count = (output.rowCount = batch ? Math.min(VECTOR_ROWS, batch[0].length - done) : 0);
  batch?.forEach((cells, index) =>
    fillVector(
      duckdb.data_chunk_get_vector(output.chunk, index),
      cells.subarray(done, done + count),
      unknownCodes[index],
    ),
  );
  done += count;
}

const sourceType = ({ type }: ColumnType): DuckDBType =>
  type === 'date' || type === 'day' ? DATE : typeof type === 'string' ? DOUBLE : ENUM(type);

function selection({ name, type }: ColumnType): string {
  const column = sqlName(name);
  if (type === 'timestamp') return `to_timestamp(${column} / 1000) AS ${column}`;
  if (type === 'integer') return `${column}::INTEGER AS ${column}`;
  return type === 'date' ? `${column}::VARCHAR AS ${column}` : column;
}

connection.registerTableFunction(
  DuckDBTableFunction.create({
    name: 'detections',
    bindFunction: (info) =>
      columns.forEach((column) => info.addResultColumn(column.name, sourceType(column))),
    initFunction: (info) => info.setMaxThreads(1),
    mainFunction(info, output) {
      try {
        fillChunk(output);
      } catch (error) {
        info.setError(messageOf(error));
      }
    },
  }),
);

try {
  // Rows keep their order, so further threads would only wait.
  await connection.run('SET threads = 1');
  await connection.run(
    `COPY (SELECT ${columns.map(selection).join(', ')} FROM detections()) TO $1 (
       FORMAT parquet, COMPRESSION snappy, DICTIONARY_SIZE_LIMIT ${DICTIONARY_ENTRIES}, WRITE_BLOOM_FILTER false,
       USE_TMP_FILE false, KV_METADATA {emberline_format: '${PARQUET_FORMAT}'})`,
    [path],
  );
} finally {
  connection.closeSync();
}
