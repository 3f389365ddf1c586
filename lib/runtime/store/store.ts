/** Keys from `from` up to, but not including, `to`. Keys are ASCII, and sort byte by byte. */
export interface KeyRange {
  from: string;
  to: string;
  limit?: number;
  /** Starts from the last key of the range. */
  reverse?: boolean;
}

export type Entry<Value> = [key: string, value: Value];

/** New values by key. `null` deletes. */
export type Changes = ReadonlyMap<string, Buffer | null>;

/** All that stages and queries ever ask of a store. */
export interface StoreReader {
  getMany(keys: readonly string[]): Promise<(Buffer | undefined)[]>;
  scan(range: KeyRange): Promise<Entry<Buffer>[]>;
}

export interface Store extends StoreReader {
  /** Applies every change or none, and resolves once they are durable. */
  commit(changes: Changes): Promise<void>;
  /** Throws if it is known that a commit would find no room. */
  checkRoom?(): void;
  close(): Promise<void>;
}
