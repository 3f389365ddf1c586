import {
  AsyncByteQueue,
  DateDay,
  Dictionary,
  Field,
  Float64,
  Int8,
  Int32,
  RecordBatch,
  RecordBatchFileWriter,
  Schema,
  Struct,
  Table,
  Utf8,
  makeData,
  vectorFromArray,
  type Data,
  type DataType,
} from 'apache-arrow';
import { allocateDetections, type Detections } from '../../../domain/detections/batch.js';
import type { Cells, Column } from '../parquet/columns.js';

/** A list of more labels than this, such as the counties, is written out as plain text. */
const MAX_DICTIONARY_LABELS = 127;

interface ArrowColumn {
  type: DataType;
  dataOf(cells: Cells): Data;
}

/** `missing` is the cell that stands for null, which may be NaN. */
function validity(
  cells: Cells,
  missing: number,
): { length: number; nullCount: number; nullBitmap: Uint8Array } {
  const { length } = cells;
  const nullBitmap = new Uint8Array(Math.ceil(length / 64) * 8);
  let nullCount = 0;
  for (let row = 0; row < length; row++) {
    if (Object.is(cells[row], missing)) nullCount++;
    else nullBitmap[row >> 3] |= 1 << (row & 7);
  }
  return { length, nullCount, nullBitmap };
}

function dictionaryColumn(labels: readonly string[]): ArrowColumn {
  // Signed, since pandas takes no other codes.
  const type = new Dictionary(new Utf8(), new Int8());
  const dictionary = vectorFromArray(labels, new Utf8());
  return {
    type,
    dataOf(codes) {
      const data = new Int8Array(codes.buffer, codes.byteOffset, codes.length);
      return makeData({ type, dictionary, data, ...validity(codes, labels.indexOf('unknown')) });
    },
  };
}

function textColumn(labels: readonly string[]): ArrowColumn {
  const type = new Utf8();
  const spelt = labels.map((label) => Buffer.from(label));
  return {
    type,
    dataOf(codes) {
      const { length } = codes;
      const valueOffsets = new Int32Array(length + 1);
      for (let row = 0; row < length; row++)
        valueOffsets[row + 1] = valueOffsets[row] + spelt[codes[row]].length;
      const data = new Uint8Array(valueOffsets[length]);
      for (let row = 0; row < length; row++) data.set(spelt[codes[row]], valueOffsets[row]);
      return makeData({ type, length, nullCount: 0, valueOffsets, data });
    },
  };
}

function arrowColumn({ type: kind }: Column): ArrowColumn {
  if (typeof kind !== 'string')
    return kind.length > MAX_DICTIONARY_LABELS ? textColumn(kind) : dictionaryColumn(kind);
  const type = kind === 'day' ? new DateDay() : kind === 'integer' ? new Int32() : new Float64();
  return {
    type,
    dataOf: (cells) =>
      makeData<DataType>({
        type,
        data: kind === 'integer' ? Int32Array.from(cells) : cells,
        ...validity(cells, NaN),
      } as never),
  };
}

/** At least one, so that a reader learns the columns even of no rows. They share memory with the batches. */
async function* recordBatches(
  columns: readonly Column[],
  batches: AsyncIterable<Detections>,
): AsyncGenerator<RecordBatch> {
  const converters = columns.map(arrowColumn);
  const schema = new Schema(columns.map(({ name }, at) => new Field(name, converters[at].type, true)));
  const convert = (batch: Detections): RecordBatch => {
    const children = columns.map((column, at) => converters[at].dataOf(column.cells(batch)));
    return new RecordBatch(
      schema,
      makeData({ type: new Struct(schema.fields), length: batch.length, children }),
    );
  };
  let isEmpty = true;
  for await (const batch of batches) {
    isEmpty = false;
    yield convert(batch);
  }
  if (isEmpty) yield convert(allocateDetections(0));
}

export async function arrowTable(
  columns: readonly Column[],
  batches: AsyncIterable<Detections>,
): Promise<Table> {
  const parts: RecordBatch[] = [];
  for await (const part of recordBatches(columns, batches)) parts.push(part);
  return new Table(parts[0].schema, parts);
}

/** An Arrow IPC file, also known as Feather. */
export async function* arrowPieces(
  columns: readonly Column[],
  batches: AsyncIterable<Detections>,
): AsyncGenerator<Uint8Array> {
  // The writer queues without limit, so each batch's bytes are taken out before the next goes in.
  const written: Uint8Array[] = [];
  const sink = new (class extends AsyncByteQueue {
    override write(bytes: Uint8Array): void {
      written.push(bytes);
    }
  })();
  const writer = new RecordBatchFileWriter().reset(sink);
  for await (const part of recordBatches(columns, batches)) {
    writer.write(part);
    yield Buffer.concat(written.splice(0));
  }
  writer.finish();
  yield Buffer.concat(written);
}
