import type { LocatedDetections } from '../../lib/domain/detections/batch.js';
import { emptyReceipt, type Receipt } from '../../lib/runtime/stage.js';
import type { StateReader, Table } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { dayOfMinute, isoOfDay } from '../../lib/support/time.js';
import { aggregator } from './stage.js';

/** Gives the receipts that batches in time order would get, by running the real stage on changes that are never stored. */
export function trialRun(stored: StateReader): (batch: LocatedDetections) => Promise<Receipt> {
  const stage = aggregator();
  /** The keys of blocks and of months differ, and both start with their date. */
  const changes = new Map<string, unknown>();
  const state: State = {
    async getMany<Value>(table: Table<Value>, keys: readonly string[]) {
      const found = await stored.getMany(table, keys);
      return keys.map((key, at) => (changes.has(key) ? (changes.get(key) as Value | undefined) : found[at]));
    },
    get: async (table, key) => (await state.getMany(table, [key]))[0],
    scan: () => Promise.reject(new Error('A trial cannot scan.')),
    put: (_, key, value) => void changes.set(key, value),
    delete: (_, key) => void changes.set(key, undefined),
  };
  return async (batch) => {
    const receipt = emptyReceipt();
    if (batch.length === 0) return receipt;
    const earliest = isoOfDay(dayOfMinute(batch.minute[0]) - 1);
    for (const key of changes.keys()) {
      const [date] = key.split('/');
      if (date < earliest.slice(0, date.length)) changes.delete(key);
    }
    await stage.process(batch, { state, receipt, now: 0, mode: 'replay' });
    return receipt;
  };
}
