import type { Changes, Entry, StoreReader } from './store.js';
import { stateReader, storeKey, storeRange, type StateReader, type Table, type TableRange } from './table.js';

/** State as a stage sees it. A value that was read may be changed in place, and must then be `put`. */
export interface State extends StateReader {
  put<Value>(table: Table<Value>, key: string, value: Value): void;
  delete(table: Table<unknown>, key: string): void;
}

/** Collects changes over a store, and reads them back. Nothing is written until a runtime commits `changes()`. */
export class Transaction implements State {
  private readonly committed: StateReader;
  /** Decoded values by table and key. `undefined` records that there is none. */
  private readonly known = new Map<Table<unknown>, Map<string, unknown>>();
  private readonly changed = new Map<Table<unknown>, Set<string>>();

  constructor(store: StoreReader) {
    this.committed = stateReader(store);
  }

  async get<Value>(table: Table<Value>, key: string): Promise<Value | undefined> {
    return (await this.getMany(table, [key]))[0];
  }

  async getMany<Value>(table: Table<Value>, keys: readonly string[]): Promise<(Value | undefined)[]> {
    const values = this.valuesOf(table);
    const missing = keys.filter((key) => !values.has(key));
    if (missing.length > 0) {
      const found = await this.committed.getMany(table, missing);
      missing.forEach((key, index) => values.has(key) || values.set(key, found[index]));
    }
    return keys.map((key) => values.get(key));
  }

  async scan<Value>(table: Table<Value>, range: TableRange = {}): Promise<Entry<Value>[]> {
    const { from, to } = storeRange(table, range);
    const changed = [...(this.changed.get(table) ?? [])].filter((key) => {
      const full = storeKey(table, key);
      return full >= from && full < to;
    });
    // Each pending deletion may hide one stored entry.
    const limit = range.limit === undefined ? undefined : range.limit + changed.length;
    const stored = await this.committed.scan(table, { ...range, limit });
    const values = this.valuesOf(table);
    for (const [key, value] of stored) if (!values.has(key)) values.set(key, value);
    const keys = [...new Set([...stored.map(([key]) => key), ...changed])].sort();
    if (range.reverse) keys.reverse();
    return keys
      .filter((key) => values.get(key) !== undefined)
      .slice(0, range.limit)
      .map((key) => [key, values.get(key) as Value]);
  }

  put<Value>(table: Table<Value>, key: string, value: Value | undefined): void {
    this.valuesOf(table).set(key, value);
    const keys = this.changed.get(table);
    if (keys) keys.add(key);
    else this.changed.set(table, new Set([key]));
  }

  delete(table: Table<unknown>, key: string): void {
    this.put(table, key, undefined);
  }

  changes(): Changes {
    const changes = new Map<string, Buffer | null>();
    for (const [table, keys] of this.changed) {
      const values = this.valuesOf(table);
      // In key order, a B-tree fills its pages instead of leaving them half empty.
      for (const key of [...keys].sort()) {
        const value = values.get(key);
        changes.set(storeKey(table, key), value === undefined ? null : table.encode(value));
      }
    }
    return changes;
  }

  private valuesOf<Value>(table: Table<Value>): Map<string, Value | undefined> {
    let values = this.known.get(table);
    if (!values) this.known.set(table, (values = new Map<string, unknown>()));
    return values as Map<string, Value | undefined>;
  }
}
