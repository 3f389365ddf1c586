import { MS_PER_DAY } from '../../support/time.js';
import { tidy } from './cells.js';
import { decimalMarks, parseNumber } from './numbers.js';
import type { Coded, Column } from './types.js';

/** All of a column's texts, one for each row. */
export function textsOf(column: Column): string[] {
  const { codes, values } = column.coded();
  return Array.from(codes, (code) => values[code]);
}

function encode<Value>(cells: ArrayLike<Value>, toText: (value: Value) => string): Coded {
  const codes = new Int32Array(cells.length);
  const values: string[] = [];
  const known = new Map<Value, number>();
  for (let row = 0; row < cells.length; row++) {
    const cell = cells[row];
    let code = row > 0 && cell === cells[row - 1] ? codes[row - 1] : known.get(cell);
    if (code === undefined) known.set(cell, (code = values.push(toText(cell)) - 1));
    codes[row] = code;
  }
  return { codes, values };
}

export function numberColumn(cells: Float64Array, format: (value: number) => string = String): Column {
  const toText = (value: number): string => (Number.isNaN(value) ? '' : format(value));
  return { numbers: () => cells, text: (row) => toText(cells[row]), coded: () => encode(cells, toText) };
}

/** For a typed timestamp. One without a zone gets none, since it may be a local time. */
export const isoFormat =
  (isZoned: boolean) =>
  (ms: number): string =>
    new Date(ms).toJSON()?.replace(/(\.000)?Z$/, isZoned ? 'Z' : '') ?? String(ms);

/** For a typed time of day, or a span since midnight. */
export const clockFormat = (ms: number): string =>
  ms >= 0 && ms < MS_PER_DAY ? new Date(ms).toISOString().slice(11, 19) : `${ms} ms`;

/** Numbers held as text have a decimal point, unless the texts prove a comma. */
function numberParser(texts: readonly string[]): (text: string) => number {
  const sample = texts.slice(0, 200).map((text) => [text]);
  const [mark] = decimalMarks(sample, 1);
  return (text) => parseNumber(text, mark);
}

export function codedColumn({ codes, values }: Coded): Column {
  return {
    numbers() {
      const parsed = values.map(numberParser(values));
      const numbers = new Float64Array(codes.length);
      for (let row = 0; row < codes.length; row++) numbers[row] = parsed[codes[row]];
      return numbers;
    },
    text: (row) => values[codes[row]],
    coded: () => ({ codes, values }),
  };
}

/** JSON for any value, even one that is circular or holds a BigInt. */
export function jsonOf(value: unknown): string {
  try {
    return JSON.stringify(value, (_, part: unknown) => (typeof part === 'bigint' ? `${part}` : part)) ?? '';
  } catch {
    return '(a value that cannot be shown)';
  }
}

function textOf(value: unknown): string {
  if (typeof value === 'string') return tidy(value);
  if (value === null || value === undefined || Number.isNaN(value)) return '';
  if (typeof value === 'number' || typeof value === 'bigint') return String(value);
  if (value instanceof Uint8Array)
    return Buffer.from(value.buffer, value.byteOffset, value.length).toString('hex');
  return value instanceof Date ? (value.toJSON() ?? '') : jsonOf(value);
}

/** A column of any JavaScript values. */
export function valueColumn(cells: readonly unknown[]): Column {
  return {
    numbers() {
      const parse = numberParser(cells.filter((cell) => typeof cell === 'string'));
      const numbers = new Float64Array(cells.length);
      cells.forEach((cell, row) => {
        numbers[row] = typeof cell === 'number' && Number.isFinite(cell) ? cell : parse(textOf(cell));
      });
      return numbers;
    },
    text: (row) => textOf(cells[row]),
    coded: () => encode(cells, textOf),
  };
}
