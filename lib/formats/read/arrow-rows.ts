import { DataType, Precision, util, type RecordBatch, type Schema, type Vector } from 'apache-arrow';
import { nameFinder, quoted, shorten } from './cells.js';
import { EmberlineError, InputError, messageOf } from '../../support/errors.js';
import { clockFormat, isoFormat, numberColumn, valueColumn } from './columns.js';
import { unprojectorOfGeo } from './crs.js';
import { LIMITS, damaged, megabytes, pastLimit } from './limits.js';
import { recordRows } from './records.js';
import type { Column, Rows } from './types.js';

const ROWS_PER_BATCH = 65_536;

/** The shortest decimal that is this 32-bit number: 34.1, and not 34.099998. */
function widened(value: number): number {
  for (let digits = 6; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return value;
}

/** A plain value, or a point as GeoArrow holds it. Other nested values mean nothing here, and may be of any size. */
function isReadable(type: DataType): boolean {
  const parts = type.children ?? [];
  const count = DataType.isFixedSizeList(type)
    ? type.listSize
    : DataType.isStruct(type)
      ? parts.length
      : Infinity;
  return parts.length === 0 || (count <= 4 && parts.every((part) => DataType.isFloat(part.type)));
}

function valuesOf(vector: Vector, origin: string): unknown[] {
  let bytes = 0;
  return Array.from({ length: vector.length }, (_, row): unknown => {
    const value: unknown = vector.get(row);
    if (typeof value === 'string' && (bytes += value.length) > LIMITS.sharedTextBytes)
      throw pastLimit(
        origin,
        'the size of the texts in one column of a batch',
        megabytes(LIMITS.sharedTextBytes),
      );
    return value;
  });
}

function columnOf(vector: Vector, origin: string): Column {
  const type: unknown = DataType.isDictionary(vector.type) ? vector.type.dictionary : vector.type;
  // Always a copy: whoever asks for numbers may change them.
  const numbers = (convert: (value: never) => number = Number): Float64Array => {
    const cells = new Float64Array(vector.length);
    for (let row = 0; row < cells.length; row++) {
      const value: unknown = vector.get(row);
      cells[row] = value === null ? NaN : convert(value as never);
    }
    return cells;
  };
  if (DataType.isFloat(type))
    return numberColumn(numbers(type.precision === Precision.SINGLE ? widened : Number));
  if (DataType.isInt(type)) return numberColumn(numbers());
  if (DataType.isDecimal(type))
    return numberColumn(
      numbers((value: Parameters<typeof util.bigNumToString>[0]) =>
        Number(`${util.bigNumToString(value)}e${-type.scale}`),
      ),
    );
  if (DataType.isTimestamp(type)) return numberColumn(numbers(), isoFormat(Boolean(type.timezone)));
  if (DataType.isDate(type)) return numberColumn(numbers(), (ms) => isoFormat(false)(ms).slice(0, 10));
  if (DataType.isTime(type) || DataType.isDuration(type))
    return numberColumn(
      numbers((value) => (Number(value) * 1000) / 1000 ** type.unit),
      clockFormat,
    );
  return valueColumn(
    isReadable(type as DataType) ? valuesOf(vector, origin) : new Array(vector.length).fill('(nested)'),
  );
}

/** Arrow's batches as ours: at least one, which may be empty. A column is converted when it is asked for. */
export async function* arrowRows(
  schema: Schema,
  batches: Iterable<RecordBatch> | AsyncIterable<RecordBatch>,
  origin: string,
): AsyncGenerator<Rows> {
  const names = schema.fields.map(({ name }) => name);
  if (names.length > LIMITS.columns) throw pastLimit(origin, 'the number of columns', LIMITS.columns);
  const find = nameFinder(names);
  const unproject = await unprojectorOfGeo(schema.metadata.get('geo'));
  let done = 0;
  for await (const batch of batches) {
    for (let start = 0; start < batch.numRows; start += ROWS_PER_BATCH) {
      const length = Math.min(ROWS_PER_BATCH, batch.numRows - start);
      const columns: Column[] = [];
      const columnAt = (index: number): Column => {
        try {
          return (columns[index] ??= columnOf(batch.getChildAt(index)!.slice(start, start + length), origin));
        } catch (error) {
          if (error instanceof EmberlineError) throw error;
          throw damaged(
            origin,
            `its column ${quoted(names[index])} cannot be read (${messageOf(error)})`,
            error,
          );
        }
      };
      const first = done + 1;
      done += length;
      yield {
        origin,
        names,
        length,
        faults: [],
        unproject,
        column(name) {
          const index = find(name);
          if (index >= 0 && names.lastIndexOf(names[index]) !== index)
            throw new InputError(`${origin} has two columns named ${quoted(name)}. Remove or rename one.`);
          return index < 0 ? undefined : columnAt(index);
        },
        line: (row) => first + row,
        raw: (row) =>
          shorten(
            JSON.stringify(
              Object.fromEntries(columns.flatMap((column, index) => [[names[index], column.text(row)]])),
            ),
          ),
      };
    }
  }
  if (done === 0)
    yield {
      ...recordRows(origin, [], []),
      names,
      column: (name) => (find(name) < 0 ? undefined : valueColumn([])),
    };
}
