import type { Table } from './table.js';

/** A smaller value is decoded as quickly as it is found. */
const LEAST_BYTES = 256;

/** How much of a value's start tells it from most others. */
const NAME_BYTES = 32;

/**
 * A table that keeps its latest large values decoded, up to `mostBytes` as stored. A value is found by its bytes
 * and not by its key, so no other writer, and no commit that fails, can make it stale. Every reader gets the same
 * object, and so none may change it. Only transactions add values: a query over years would fill it for good.
 */
export function hotTable<Value>(table: Table<Value>, mostBytes: number): Table<Value> {
  /** The longest unused come first. */
  const kept = new Map<string, { bytes: Uint8Array; value: Value }>();
  let keptBytes = 0;
  const nameOf = (bytes: Buffer): string => bytes.toString('latin1', 0, NAME_BYTES) + bytes.length;

  function drop(name: string): void {
    keptBytes -= kept.get(name)?.bytes.length ?? 0;
    kept.delete(name);
  }

  function keep(name: string, bytes: Uint8Array, value: Value): void {
    drop(name);
    kept.set(name, { bytes, value });
    keptBytes += bytes.length;
    if (keptBytes <= mostBytes) return;
    for (const oldest of kept.keys()) {
      drop(oldest);
      if (keptBytes <= 0.75 * mostBytes) break;
    }
  }

  return {
    name: table.name,
    encode(value) {
      const bytes = table.encode(value);
      if (bytes.length >= LEAST_BYTES) keep(nameOf(bytes), new Uint8Array(bytes), value);
      return bytes;
    },
    decode(bytes) {
      if (bytes.length < LEAST_BYTES) return table.decode(bytes);
      const name = nameOf(bytes);
      const known = kept.get(name);
      const isKnown = known !== undefined && bytes.equals(known.bytes);
      const value = isKnown ? known.value : table.decode(bytes);
      // A copy, since these bytes may lie in a much larger buffer.
      keep(name, isKnown ? known.bytes : new Uint8Array(bytes), value);
      return value;
    },
    peek(bytes) {
      const known = bytes.length < LEAST_BYTES ? undefined : kept.get(nameOf(bytes));
      return known && bytes.equals(known.bytes) ? known.value : table.decode(bytes);
    },
  };
}
