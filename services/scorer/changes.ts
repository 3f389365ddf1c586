// Tells delivery which wildfires to look at, so that its work follows what has changed.
import { jsonTable, type StateReader } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { forebears } from '../wildfires/index.js';
import { recall, type Memory } from './memory.js';

/** A ring of the latest batches, each with the live wildfires that it changed. */
const batches = jsonTable<{ batch: number; ids: string[] }>('wildfire-change', 1);
const RING = 256;

export function noteChanged(state: State, memory: Memory, ids: string[]): void {
  if (ids.length === 0) return;
  const batch = (memory.batches = (memory.batches ?? 0) + 1);
  state.put(batches, String(batch % RING), { batch, ids });
}

/** `ids` is absent if the ring does not reach back to `since`: any wildfire may have changed. */
export async function changesSince(
  state: StateReader,
  since: number | undefined,
): Promise<{ through: number; ids?: string[] }> {
  const through = (await recall(state)).batches ?? 0;
  if (since === undefined || since > through || through - since > RING) return { through };
  const wanted = Array.from({ length: through - since }, (_, at) => since + 1 + at);
  const found = await state.getMany(
    batches,
    wanted.map((batch) => String(batch % RING)),
  );
  const isWhole = found.every((one, at) => one?.batch === wanted[at]);
  return { through, ids: isWhole ? found.flatMap((one) => one?.ids ?? []) : undefined };
}

export const forebearsOf = async (state: StateReader, id: string): Promise<string[]> =>
  (await state.get(forebears, id)) ?? [];

export async function noteHeir(state: State, id: string, heir: string): Promise<void> {
  const line = new Set([...(await forebearsOf(state, heir)), ...(await forebearsOf(state, id)), id]);
  line.delete(heir);
  state.put(forebears, heir, [...line]);
}
