import type { Changes, Entry, Store, StoreReader } from './store.js';
import { storeKey, storeRange, type StateReader, type Table, type TableRange } from './table.js';

/** State as a stage sees it. A value that was read may be changed in place, and must then be `put`. */
export interface State extends StateReader {
  put<Value>(table: Table<Value>, key: string, value: Value): void;
  delete(table: Table<unknown>, key: string): void;
}

/** What a transaction knows of one key. */
interface Slot {
  key: string;
  storeKey: string;
  /** False until the store has answered, or a value has been put. */
  isKnown: boolean;
  isChanged: boolean;
  /** `undefined` records that there is none. */
  value: unknown;
}

class Slots {
  readonly changed: Slot[] = [];
  private readonly byKey = new Map<string, Slot>();

  constructor(private readonly table: Table<unknown>) {}

  at(key: string): Slot {
    let slot = this.byKey.get(key);
    if (!slot) {
      const full = storeKey(this.table, key);
      slot = { key, storeKey: full, isKnown: false, isChanged: false, value: undefined };
      this.byKey.set(key, slot);
    }
    return slot;
  }
}

/** What was put meanwhile is newer than what the store gave. */
function fill(table: Table<unknown>, slot: Slot, stored: Buffer | undefined): void {
  if (slot.isKnown) return;
  slot.value = stored && table.decode(stored);
  slot.isKnown = true;
}

const compareSlots = (a: Slot, b: Slot): number => (a.storeKey < b.storeKey ? -1 : 1);

/** Collects changes over a store, and reads them back. Nothing is written until a runtime commits `changes()`. */
export class Transaction implements State {
  private readonly tables = new Map<Table<unknown>, Slots>();

  constructor(private readonly store: StoreReader) {}

  async get<Value>(table: Table<Value>, key: string): Promise<Value | undefined> {
    const slot = this.slotsOf(table).at(key);
    if (!slot.isKnown) await this.read(table, [slot]);
    return slot.value as Value | undefined;
  }

  async getMany<Value>(table: Table<Value>, keys: readonly string[]): Promise<(Value | undefined)[]> {
    const slots = this.slotsOf(table);
    const asked = keys.map((key) => slots.at(key));
    const unknown = asked.filter(({ isKnown }) => !isKnown);
    if (unknown.length > 0) await this.read(table, unknown);
    return asked.map((slot) => slot.value as Value | undefined);
  }

  async scan<Value>(table: Table<Value>, range: TableRange = {}): Promise<Entry<Value>[]> {
    const slots = this.slotsOf(table);
    const full = storeRange(table, range);
    const found = new Set(
      slots.changed.filter((slot) => slot.storeKey >= full.from && slot.storeKey < full.to),
    );
    // Each pending deletion may hide one stored entry.
    const limit = range.limit === undefined ? undefined : range.limit + found.size;
    for (const [key, bytes] of await this.store.scan({ ...full, limit })) {
      const slot = slots.at(key.slice(table.name.length + 1));
      fill(table, slot, bytes);
      found.add(slot);
    }
    const sorted = [...found].sort(compareSlots);
    if (range.reverse) sorted.reverse();
    return sorted
      .filter((slot) => slot.value !== undefined)
      .slice(0, range.limit)
      .map(({ key, value }) => [key, value as Value]);
  }

  put<Value>(table: Table<Value>, key: string, value: Value | undefined): void {
    const slots = this.slotsOf(table);
    const slot = slots.at(key);
    slot.value = value;
    if (!slot.isChanged) slots.changed.push(slot);
    slot.isKnown = slot.isChanged = true;
  }

  delete(table: Table<unknown>, key: string): void {
    this.put(table, key, undefined);
  }

  changes(): Changes {
    const changes = new Map<string, Buffer | null>();
    for (const [table, { changed }] of this.tables) {
      // In key order, a B-tree fills its pages instead of leaving them half empty.
      for (const { storeKey: key, value } of changed.sort(compareSlots))
        changes.set(key, value === undefined ? null : table.encode(value));
    }
    return changes;
  }

  private async read(table: Table<unknown>, slots: readonly Slot[]): Promise<void> {
    const found = await this.store.getMany(slots.map((slot) => slot.storeKey));
    slots.forEach((slot, index) => fill(table, slot, found[index]));
  }

  private slotsOf(table: Table<unknown>): Slots {
    let slots = this.tables.get(table);
    if (!slots) this.tables.set(table, (slots = new Slots(table)));
    return slots;
  }
}

/** Commits what `work` changes. */
export async function transact<Result>(
  store: Store,
  work: (state: State) => Promise<Result>,
): Promise<Result> {
  const transaction = new Transaction(store);
  const result = await work(transaction);
  await store.commit(transaction.changes());
  return result;
}
