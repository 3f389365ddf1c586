import { UnavailableError } from '../../support/errors.js';
import { avroType, type AvroSchema } from '../../support/schemas.js';
import { ByteReader, ByteWriter } from './bytes.js';
import type { Entry, KeyRange, StoreReader } from './store.js';

/** A kind of stored value. Its keys live under `name/`, and each value opens with its format version. */
export interface Table<Value> {
  readonly name: string;
  encode(value: Value): Buffer;
  decode(bytes: Buffer): Value;
  /** In place of `decode` outside a transaction, for a table that would otherwise remember the value. */
  peek?(bytes: Buffer): Value;
}

/** A range within one table. `prefix` alone selects every key that starts with it. */
export interface TableRange extends Partial<KeyRange> {
  prefix?: string;
}

interface Format<Value> {
  write(value: Value): Buffer;
  read(body: Buffer): Value;
}

/** Sorts after every character that a key may hold. */
export const LAST_KEY = '\x7f';

function bodyOf(bytes: Buffer, name: string, version: number): Buffer {
  if (bytes[0] === version) return bytes.subarray(1);
  throw new UnavailableError(
    'unknown_format',
    `The stored "${name}" records have format version ${bytes[0]}, and this Emberline reads version ${version}. ` +
      'Upgrade Emberline.',
  );
}

function versioned<Value>(name: string, version: number, format: Format<Value>): Table<Value> {
  const head = Buffer.of(version);
  return {
    name,
    encode: (value) => Buffer.concat([head, format.write(value)]),
    decode: (bytes) => format.read(bodyOf(bytes, name, version)),
  };
}

const writer = new ByteWriter();

/** What `write` makes of a value, without a version: a part of a larger record. */
export function packed(write: (out: ByteWriter) => void): Buffer {
  write(writer);
  return writer.lend();
}

/** The records of a kind as they are stored, each with its version: for an upgrade. */
export const rawTable = (name: string): Table<Buffer> => ({
  name,
  encode: (bytes) => bytes,
  decode: (bytes) => bytes,
});

/** For values that their stage packs and unpacks itself. */
export const bytesTable = (name: string, version: number): Table<Buffer> =>
  versioned<Buffer>(name, version, { write: (bytes) => bytes, read: (body) => body });

/** For the values that a backfill writes by the million. `older` reads earlier versions. */
export function packedTable<Value>(
  name: string,
  version: number,
  write: (out: ByteWriter, value: Value) => void,
  read: (input: ByteReader) => Value,
  older: Partial<Record<number, (input: ByteReader) => Value>> = {},
): Table<Value> {
  return {
    name,
    encode(value) {
      writer.unsigned(version);
      write(writer, value);
      return writer.take();
    },
    decode(bytes) {
      const readOlder = older[bytes[0]];
      if (readOlder) return readOlder(new ByteReader(bytes.subarray(1)));
      return read(new ByteReader(bodyOf(bytes, name, version)));
    },
  };
}

/** For large values, and for bytes. */
export function avroTable<Value>(name: string, version: number, schema: AvroSchema): Table<Value> {
  const type = avroType(schema);
  return versioned(name, version, {
    write: (value) => type.toBuffer(value),
    read: (body) => type.fromBuffer(body) as Value,
  });
}

/** For values that are few. An optional field can be added without a new version. */
export function jsonTable<Value>(name: string, version: number): Table<Value> {
  return versioned(name, version, {
    write: (value) => Buffer.from(JSON.stringify(value)),
    read: (body) => JSON.parse(body.toString()) as Value,
  });
}

export const storeKey = (table: Table<unknown>, key: string): string => `${table.name}/${key}`;

export function storeRange(table: Table<unknown>, range: TableRange): KeyRange {
  const { prefix = '', from = '', to = LAST_KEY, limit, reverse } = range;
  return { from: storeKey(table, prefix + from), to: storeKey(table, prefix + to), limit, reverse };
}

/** Typed reads, over a store or over a transaction in progress. */
export interface StateReader {
  get<Value>(table: Table<Value>, key: string): Promise<Value | undefined>;
  getMany<Value>(table: Table<Value>, keys: readonly string[]): Promise<(Value | undefined)[]>;
  scan<Value>(table: Table<Value>, range?: TableRange): Promise<Entry<Value>[]>;
}

const peek = <Value>(table: Table<Value>, bytes: Buffer): Value =>
  table.peek ? table.peek(bytes) : table.decode(bytes);

export function stateReader(store: StoreReader): StateReader {
  const reader: StateReader = {
    get: async (table, key) => (await reader.getMany(table, [key]))[0],
    async getMany(table, keys) {
      const found = await store.getMany(keys.map((key) => storeKey(table, key)));
      return found.map((bytes) => bytes && peek(table, bytes));
    },
    async scan(table, range = {}) {
      const found = await store.scan(storeRange(table, range));
      return found.map(([key, bytes]) => [key.slice(table.name.length + 1), peek(table, bytes)]);
    },
  };
  return reader;
}
