// What the scorer remembers of each fire that has burned lately, so that an incident which is listed later finds it.
import type { Fire } from '../../lib/domain/messages/fire.js';
import type { Evidence } from '../../lib/domain/messages/sighting.js';
import { jsonTable } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { MS_PER_MINUTE } from '../../lib/support/time.js';
import { RECENT_MS } from '../observer/index.js';
import { PlaceIndex, type Circle } from './nearby.js';

export interface Heat extends Evidence {
  fireId: string;
  geoids: string[];
  /** When the scorer first heard of it. */
  noticedAt: number;
}

const heats = jsonTable<Heat>('heat', 1);
const places = new PlaceIndex('heat-square');

/** The centre is that of its polar pixels, and GOES's can lie further out. */
export const extentOf = ({ latitude, longitude, radiusKm }: Evidence): Circle => ({
  latitude,
  longitude,
  radiusKm: 2 * radiusKm + 10,
});

export const lastSeenAt = ({ lastMinute }: Pick<Evidence, 'lastMinute'>): number =>
  lastMinute * MS_PER_MINUTE;
export const firstSeenAt = ({ firstMinute }: Pick<Evidence, 'firstMinute'>): number =>
  firstMinute * MS_PER_MINUTE;

export async function heatsOf(state: State, ids: readonly string[]): Promise<Heat[]> {
  return (await state.getMany(heats, ids)).filter((heat) => heat !== undefined);
}

export const forgetHeat = (state: State, fireId: string): void => state.delete(heats, fireId);

/** Without `evidence`, the fire is forgotten. */
export async function noteHeat(
  state: State,
  fire: Fire,
  evidence: Evidence | undefined,
  now: number,
): Promise<void> {
  const earlier = await heatsOf(state, [fire.id, ...fire.absorbed]);
  for (const { fireId } of earlier) forgetHeat(state, fireId);
  if (!evidence) return;
  const noticedAt = Math.min(now, ...earlier.map((heat) => heat.noticedAt));
  state.put(heats, fire.id, { ...evidence, fireId: fire.id, geoids: fire.geoids, noticedAt });
  const expired = await places.put(
    state,
    { id: fire.id, ...extentOf(evidence), until: lastSeenAt(evidence) + RECENT_MS },
    now,
  );
  for (const heat of await heatsOf(state, expired))
    if (now - lastSeenAt(heat) > RECENT_MS) forgetHeat(state, heat.fireId);
}

export const firesNear = (state: State, circle: Circle, now: number): Promise<string[]> =>
  places.near(state, circle, now);
