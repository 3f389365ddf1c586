// Reads and writes whole fires, which are stored as a head and, once they are old and long, an archive.
import { isGeostationary } from '../../lib/domain/detections/codes.js';
import { firstPassFrom } from '../../lib/domain/detections/passes.js';
import { REVISION_WINDOW_MINUTES } from '../../lib/domain/detections/revisions.js';
import type { Fire } from '../../lib/domain/messages/fire.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { MINUTES_PER_DAY } from '../../lib/support/time.js';
import { getHeads } from './heads.js';
import { addPasses, combineRecords, type FirePass, type FireRecord, type StoredFire } from './record.js';
import { summarise } from './summary.js';
import { fireHeads, fireParts, partKey, partKeys, type FireHead } from './tables.js';

/** Passes this recent stay in the head, since late rows mostly fall among them. */
const OPEN_MINUTES = 3 * MINUTES_PER_DAY;

/** The least that is worth a part of its own. */
const PART_MINUTES = 5 * MINUTES_PER_DAY;
export const PART_PASSES = 64;

export interface StoredHead {
  id: string;
  head: FireHead;
}

/** Follows merges from each id to the fire that holds its detections today. Unknown ids are left out. */
export async function resolveHeads(
  state: StateReader,
  ids: Iterable<string>,
): Promise<Map<string, StoredHead>> {
  const resolved = new Map<string, StoredHead>();
  let pending = Array.from(ids, (id) => ({ asked: id, id }));
  while (pending.length > 0) {
    const heads = await getHeads(
      state,
      pending.map(({ id }) => id),
    );
    const merged: typeof pending = [];
    pending.forEach(({ asked, id }, index) => {
      const head = heads[index];
      if (head?.mergedInto) merged.push({ asked, id: head.mergedInto });
      else if (head) resolved.set(asked, { id, head });
    });
    pending = merged;
  }
  return resolved;
}

/** The fires that the ids lead to, each once. */
export async function distinctHeads(state: StateReader, ids: Iterable<string>): Promise<StoredHead[]> {
  const resolved = await resolveHeads(state, ids);
  return [...new Map(Array.from(resolved.values(), (stored) => [stored.id, stored])).values()];
}

export async function wholeRecord(
  state: StateReader,
  { id, head: { passes, counties, archive } }: StoredHead,
): Promise<FireRecord> {
  if (!archive) return { passes, counties };
  const parts = await state.getMany(fireParts, partKeys(id, archive.parts));
  // In a cluster, the parts may be newer than the head that was read a moment ago.
  const archived = parts.map((part = []) => part.slice(0, firstPassFrom(part, archive.before)));
  return { passes: ([] as FirePass[]).concat(...archived, passes), counties };
}

/** The passes from `fromMinute` on, and some before. Undefined if those are all that the fire has. */
export async function latestRecord(
  state: StateReader,
  { id, head: { passes, counties, archive } }: StoredHead,
  fromMinute: number,
): Promise<FireRecord | undefined> {
  if (!archive?.sums.some(({ minute }) => minute < fromMinute)) return undefined;
  const parts = [passes];
  for (let part = archive.parts - 1; part > 0; part--) {
    const older = (await state.get(fireParts, partKey(id, part))) ?? [];
    parts.unshift(older);
    if (older.length > 0 && older[0].minute <= fromMinute)
      return { passes: ([] as FirePass[]).concat(...parts), counties };
  }
  return undefined;
}

/** As `resolveHeads`, with every pass of each fire. */
export async function resolveFires(
  state: StateReader,
  ids: Iterable<string>,
): Promise<Map<string, StoredFire>> {
  const fires = new Map<string, StoredFire>();
  for (const [asked, stored] of await resolveHeads(state, ids))
    fires.set(asked, { id: stored.id, record: await wholeRecord(state, stored) });
  return fires;
}

/** An archive can stay shut when it is the survivor's, and nothing that is added reaches back to it. */
export function needsOpening(index: number, stored: readonly StoredHead[], added: FireRecord): boolean {
  const { archive } = stored[index].head;
  if (!archive) return false;
  const starts = [
    added.passes[0].minute,
    ...stored
      .slice(1)
      .map(({ head }) => (head.archive ? -Infinity : (head.passes.at(0)?.minute ?? Infinity))),
  ];
  return index > 0 || starts.some((minute) => minute - REVISION_WINDOW_MINUTES < archive.before);
}

/** Moves a fire's archived passes back into its head, which the caller must then save. */
export async function openArchive(state: State, stored: StoredHead): Promise<StoredHead> {
  const { passes, counties } = await wholeRecord(state, stored);
  for (const key of partKeys(stored.id, stored.head.archive?.parts ?? 0)) state.delete(fireParts, key);
  return { id: stored.id, head: { mergedInto: null, passes, counties, archive: null } };
}

/** By halves, since adding one pass after another would copy a large fire's cells for each. */
function sumOf(passes: readonly FirePass[]): FirePass {
  const half = passes.length >> 1;
  return half === 0 ? passes[0] : addPasses(sumOf(passes.slice(0, half)), sumOf(passes.slice(half)));
}

function archiveOldPasses(state: State, id: string, head: FireHead): void {
  const { passes, archive } = head;
  const before = passes[passes.length - 1].minute - OPEN_MINUTES;
  if (
    passes.length <= PART_PASSES ||
    passes[PART_PASSES].minute >= before ||
    passes[0].minute > before - PART_MINUTES
  )
    return;
  const old = passes.filter(({ minute }) => minute < before);
  const byOrbit = new Map<boolean, FirePass[]>();
  for (const pass of (archive?.sums ?? []).concat(old.filter(({ replaced }) => !replaced))) {
    const isGoes = isGeostationary(pass.satellite);
    if (!byOrbit.get(isGoes)?.push(pass)) byOrbit.set(isGoes, [pass]);
  }
  const sums = Array.from(byOrbit.values(), sumOf);
  const parts = archive?.parts ?? 0;
  state.put(fireParts, partKey(id, parts), old);
  head.archive = { before, parts: parts + 1, sums };
  head.passes = passes.slice(old.length);
}

/** Stores `added` and all of `stored` as the fire `id`. The other ids then lead to it. */
export function saveFire(state: State, id: string, stored: readonly StoredHead[], added: FireRecord): Fire {
  let record = added;
  const absorbed: string[] = [];
  for (let index = stored.length - 1; index >= 0; index--) {
    record = combineRecords(stored[index].head, record);
    if (index === 0) break;
    absorbed.unshift(stored[index].id);
    state.put(fireHeads, stored[index].id, { mergedInto: id, passes: [], counties: [], archive: null });
  }
  const { passes, counties } = record;
  const head: FireHead = {
    mergedInto: null,
    passes,
    counties,
    archive: stored.length > 0 ? stored[0].head.archive : null,
  };
  const fire = summarise(
    { id, record: head.archive ? { passes: head.archive.sums.concat(passes), counties } : record },
    absorbed,
  );
  archiveOldPasses(state, id, head);
  state.put(fireHeads, id, head);
  return fire;
}
