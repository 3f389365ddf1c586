import { firstAtLeast } from '../../support/sorted.js';
import type { Changes, Entry, KeyRange, Store } from './store.js';

/** A store that ends with the process: for a replay or a demo that keeps nothing. */
export class MemoryStore implements Store {
  private readonly values = new Map<string, Buffer>();
  private sortedKeys: string[] | undefined;

  async getMany(keys: readonly string[]): Promise<(Buffer | undefined)[]> {
    return keys.map((key) => this.values.get(key));
  }

  async scan({ from, to, limit, reverse }: KeyRange): Promise<Entry<Buffer>[]> {
    const sorted = (this.sortedKeys ??= [...this.values.keys()].sort());
    const keys = sorted.slice(firstAtLeast(sorted, from), firstAtLeast(sorted, to));
    if (reverse) keys.reverse();
    return keys.slice(0, limit).map((key) => [key, this.values.get(key) as Buffer]);
  }

  async commit(changes: Changes): Promise<void> {
    for (const [key, value] of changes) {
      if (value === null || !this.values.has(key)) this.sortedKeys = undefined;
      if (value === null) this.values.delete(key);
      else this.values.set(key, value);
    }
  }

  async close(): Promise<void> {
    // Nothing is held but memory.
  }
}
