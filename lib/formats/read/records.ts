import { nameFinder, nameKey, shorten } from './cells.js';
import { jsonOf, valueColumn } from './columns.js';
import { LIMITS, pastLimit } from './limits.js';
import type { Column, Fault, Rows } from './types.js';

export type PlainRecord = Record<string, unknown>;

export const RECORDS_PER_BATCH = 8192;

export const isRecord = (value: unknown): value is PlainRecord =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Whether it has just these keys, in this order. Neighbouring records mostly do, which spares all other work. */
export function hasKeys(record: PlainRecord, keys: readonly string[]): boolean {
  let count = 0;
  for (const key in record) if (key !== keys[count++]) return false;
  return count === keys.length;
}

/** Records as a batch of rows. `lines` gives each one's line or position. */
export function recordRows(
  origin: string,
  records: readonly PlainRecord[],
  lines: readonly number[],
  faults: Fault[] = [],
): Rows {
  const keys = new Set<string>();
  let last: string[] = [];
  let shapes = 0;
  for (const record of records) {
    if (shapes > 0 && hasKeys(record, last)) continue;
    shapes++;
    for (const key of (last = Object.keys(record))) keys.add(key);
  }
  if (keys.size > LIMITS.columns) throw pastLimit(origin, 'the number of columns', LIMITS.columns);
  const names = [...keys];
  const find = nameFinder(names);
  function gather(index: number): Column {
    const name = names[index];
    if (shapes === 1) return valueColumn(records.map((record) => record[name]));
    const spellings = [name, ...names.filter((other) => nameKey(other) === nameKey(name))];
    const valueIn = (record: PlainRecord): unknown => {
      for (const key of spellings) if (Object.hasOwn(record, key)) return record[key];
      return undefined;
    };
    return valueColumn(records.map(valueIn));
  }
  const gathered: Column[] = [];
  return {
    origin,
    length: records.length,
    names,
    faults,
    records,
    line: (row) => lines[row],
    raw: (row) => shorten(jsonOf(records[row])),
    column(name) {
      const index = find(name);
      return index < 0 ? undefined : (gathered[index] ??= gather(index));
    },
  };
}

/** Gathers records and faults until there are enough for a batch. */
export class RecordBatcher {
  private records: PlainRecord[] = [];
  private lines: number[] = [];
  private faults: Fault[] = [];

  constructor(private readonly origin: string) {}

  get size(): number {
    return this.records.length + this.faults.length;
  }

  add(value: unknown, line: number): void {
    if (!isRecord(value)) return this.fault(line, 'the record is not an object', jsonOf(value));
    this.records.push(value);
    this.lines.push(line);
  }

  fault(line: number, reason: string, raw: string): void {
    this.faults.push({ line, reason, raw: shorten(raw) });
  }

  take(): Rows {
    const rows = recordRows(this.origin, this.records, this.lines, this.faults);
    [this.records, this.lines, this.faults] = [[], [], []];
    return rows;
  }
}
