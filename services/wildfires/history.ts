// Heat that is no longer recent comes without evidence, since most of it is of no wildfire. Where it is, the
// evidence is read from the tracker's records. History raises no alert, so it does no harm if those are ahead.
import type { Fire } from '../../lib/domain/messages/fire.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { extend } from '../../lib/support/extend.js';
import { minuteOfMs } from '../../lib/support/time.js';
import { RECENT_MS, examineStored, type KnownHeat } from '../observer/index.js';
import { findFires, fireIdsNear, resolveHeads } from '../tracker/index.js';
import type { Vicinity } from './places.js';
import type { Heat } from './tables.js';

export const isRecent = ({ last_detected_at }: Fire, now: number): boolean =>
  now - last_detected_at <= RECENT_MS;

/** Undefined for static heat, and for a fire that has merged into another meanwhile. */
export async function pastHeatOf(
  state: StateReader,
  { id, geoids }: Fire,
  known: KnownHeat | undefined,
  now: number,
): Promise<Heat | undefined> {
  const stored = (await resolveHeads(state, [id])).get(id);
  const evidence = stored?.id === id ? await examineStored(state, stored, known) : undefined;
  return evidence && extend(evidence, { fireId: id, geoids, noticedAt: now });
}

/** The ids of the fires that burned there before the recent days. Some may since have merged. */
export async function pastFireIds(state: StateReader, vicinity: Vicinity, now: number): Promise<string[]> {
  const [fromMinute, toMinute] = [vicinity.from, Math.min(vicinity.to, now - RECENT_MS)].map(minuteOfMs);
  if (fromMinute > toMinute) return [];
  const [ids] = await fireIdsNear(state, [{ km: vicinity.radiusKm, fromMinute, toMinute, ...vicinity }]);
  return [...new Set(ids)];
}

export async function pastFires(state: StateReader, ids: readonly string[], now: number): Promise<Fire[]> {
  return (await findFires(state, ids)).map(({ fire }) => fire).filter((fire) => !isRecent(fire, now));
}
