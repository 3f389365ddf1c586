import { DataType, Precision, util, type RecordBatch, type Schema, type Vector } from 'apache-arrow';
import { nameFinder, quoted, shorten } from './cells.js';
import { InputError } from '../../support/errors.js';
import { isoFormat, numberColumn, valueColumn } from './columns.js';
import { unprojectorOfGeo } from './crs.js';
import { LIMITS, pastLimit } from './limits.js';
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

function clockOf(ms: number): string {
  return ms >= 0 && ms < 86_400_000 ? new Date(ms).toISOString().slice(11, 19) : `${ms} ms`;
}

function columnOf(vector: Vector): Column {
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
      clockOf,
    );
  return valueColumn([...vector]);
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
      const columnAt = (index: number): Column =>
        (columns[index] ??= columnOf(batch.getChildAt(index)!.slice(start, start + length)));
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
            JSON.stringify(Object.fromEntries(names.map((name, index) => [name, columnAt(index).text(row)]))),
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
