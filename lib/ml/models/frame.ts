import { InputError } from '../../support/errors.js';
import { isMissing, quoted } from '../../formats/read/cells.js';

export type Cell = string | number | boolean | null | undefined;

/** A cell is a number, a text or missing. */
export interface Column {
  /** NaN where a cell is text or missing. */
  numbers: Float64Array;
  /** Absent if no cell is text. A code is an index into `values`, or -1 where the cell is no text. */
  texts?: { codes: Int32Array; values: string[] };
}

/** A table of examples. Column names are matched whatever their case. */
export interface Frame {
  rows: number;
  names: readonly string[];
  column(name: string): Column;
}

export const sameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

export const hasColumn = (names: readonly string[], name: string): boolean =>
  names.some((other) => sameName(other, name));

/** `*` in the pattern stands for any text. */
export function matchesName(pattern: string, name: string): boolean {
  const parts = pattern.split('*').map((part) => part.replace(/[^\w ]/g, '\\$&'));
  return new RegExp(`^${parts.join('.*')}$`, 'i').test(name);
}

export function missingColumns(
  missing: readonly string[],
  names: readonly string[],
  of = 'The input',
): InputError {
  const shown = names.slice(0, 40).join(', ') + (names.length > 40 ? ', ...' : '');
  return new InputError(`${of} has no column ${missing.join(', ')}. Its columns are: ${shown}.`);
}

export function frameOfColumns(rows: number, columns: ReadonlyMap<string, Column>): Frame {
  const names = [...columns.keys()];
  return {
    rows,
    names,
    column(name) {
      const column = columns.get(name) ?? columns.get(names.find((other) => sameName(other, name)) ?? name);
      if (!column) throw missingColumns([name], names);
      return column;
    },
  };
}

// Fewer than the reader knows, because "none" or "?" may be a class.
const MISSING = /^(|na|n\/a|nan|null|#n\/a)$/i;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** The one reading of a cell, so that `2`, `"2.0"` and `" 2"` are alike in files and in recipes. */
export function readCell(cell: Cell): number | string {
  if (typeof cell !== 'string') return cell === null ? NaN : Number(cell);
  const text = cell.trim();
  if (NUMBER.test(text)) return Number(text);
  if (/^(true|false)$/i.test(text)) return +(text.length === 4);
  return MISSING.test(text) ? NaN : text;
}

export class ColumnBuilder {
  private numbers = new Float64Array(16);
  private codes?: Int32Array;
  private readonly codeOfText = new Map<string, number>();
  private rows = 0;

  constructor(private readonly read: (cell: Cell) => number | string = readCell) {}

  add(cell: Cell): void {
    if (this.rows === this.numbers.length) this.grow();
    const value = typeof cell === 'number' ? cell : this.read(cell);
    if (typeof value === 'number') {
      this.numbers[this.rows++] = value;
      return;
    }
    let code = this.codeOfText.get(value);
    if (code === undefined) this.codeOfText.set(value, (code = this.codeOfText.size));
    this.codes ??= new Int32Array(this.numbers.length).fill(-1);
    this.codes[this.rows] = code;
    this.numbers[this.rows++] = NaN;
  }

  private grow(): void {
    const { numbers, codes, rows } = this;
    (this.numbers = new Float64Array(2 * rows)).set(numbers);
    if (codes) (this.codes = new Int32Array(2 * rows).fill(-1)).set(codes);
  }

  finish(): Column {
    const texts = this.codes && {
      codes: this.codes.subarray(0, this.rows),
      values: [...this.codeOfText.keys()],
    };
    return { numbers: this.numbers.subarray(0, this.rows), texts };
  }
}

export function columnOf(rows: number, cellAt: (row: number) => Cell): Column {
  // The scorer asks for a few numbers at a time, thousands of times, and a builder costs more than they do.
  const numbers = new Float64Array(rows);
  let known = 0;
  for (let cell; known < rows && typeof (cell = cellAt(known)) === 'number';) numbers[known++] = cell;
  if (known === rows) return { numbers, texts: undefined };
  // A code such as a GEOID keeps its leading zero, for when it is written out again.
  const builder = new ColumnBuilder((cell) =>
    typeof cell === 'string' && /^0\d+$/.test(cell) ? cell : readCell(cell),
  );
  for (let row = 0; row < rows; row++) builder.add(cellAt(row));
  return builder.finish();
}

/** A frame with a row for each record. Unless `names` are given, its columns are the first record's keys. */
export function frameOf(
  records: readonly object[],
  names: readonly string[] = Object.keys(records[0] ?? {}),
): Frame {
  const cells = records as readonly Record<string, Cell>[];
  const columns = names.map((name) => [name, columnOf(cells.length, (row) => cells[row][name])] as const);
  return frameOfColumns(cells.length, new Map(columns));
}

/** The cell's text, or else its number, which is NaN if the cell is missing. */
export function cellAt({ numbers, texts }: Column, row: number): number | string {
  return texts && texts.codes[row] >= 0 ? texts.values[texts.codes[row]] : numbers[row];
}

export function pick<Values extends Float64Array | Int32Array>(values: Values, rows: Int32Array): Values {
  const picked = new (values.constructor as new (length: number) => Values)(rows.length);
  for (let index = 0; index < rows.length; index++) picked[index] = values[rows[index]];
  return picked;
}

/** A view of some rows. It copies a column only when asked for it, and keeps none. */
export function rowsOf(frame: Frame, rows: Int32Array): Frame {
  return {
    rows: rows.length,
    names: frame.names,
    column(name) {
      const { numbers, texts } = frame.column(name);
      return { numbers: pick(numbers, rows), texts: texts && { ...texts, codes: pick(texts.codes, rows) } };
    },
  };
}

/** The frame with one more column, which is computed when first asked for. It hides any of the same name. */
export function withColumn(frame: Frame, name: string, compute: () => Column): Frame {
  let column: Column | undefined;
  return {
    rows: frame.rows,
    names: [...frame.names.filter((other) => !sameName(other, name)), name],
    column: (asked) => (sameName(asked, name) ? (column ??= compute()) : frame.column(asked)),
  };
}

export interface Groups {
  /** Each row's group, numbered in order of first appearance. */
  ids: Int32Array;
  /** Each group's values as text, joined by `|`. A missing value is empty. */
  keys: string[];
}

/** Groups rows by their values in one or more columns. */
export function groupsOf(columns: readonly Column[]): Groups {
  const ids = new Int32Array(columns[0].numbers.length);
  let keys = [''];
  columns.forEach((column, position) => {
    const known = keys.map(() => new Map<number | string, number>());
    const finer: string[] = [];
    for (let row = 0; row < ids.length; row++) {
      const cell = cellAt(column, row);
      let id = known[ids[row]].get(cell);
      if (id === undefined) {
        known[ids[row]].set(cell, (id = finer.length));
        finer.push(`${position > 0 ? `${keys[ids[row]]}|` : ''}${cell === cell ? readCell(cell) : ''}`);
      }
      ids[row] = id;
    }
    keys = finer;
  });
  return { ids, keys };
}

/** Whether `numbersOf` can read the column. */
export function isNumeric({ texts }: Column, textAs: Record<string, number | null> = {}): boolean {
  return !texts || texts.values.every((text) => Object.hasOwn(textAs, text) || isMissing(text));
}

/** The column's numbers. Text is an error, unless it means "no value" or `textAs` gives it one. */
export function numbersOf(
  column: Column,
  name: string,
  textAs: Record<string, number | null> = {},
): Float64Array {
  if (!column.texts) return column.numbers;
  const { codes, values } = column.texts;
  return column.numbers.map((number, row) => {
    if (codes[row] < 0) return number;
    const text = values[codes[row]];
    if (Object.hasOwn(textAs, text)) return textAs[text] ?? NaN;
    if (isMissing(text)) return NaN;
    throw new InputError(`Column ${name} must hold numbers, but holds ${quoted(text)}.`);
  });
}
