// What the scorer remembers of each incident.
import { LARGE_ACRES, radiusKmOf } from '../../lib/domain/incidents/acres.js';
import type { Incident } from '../../lib/domain/messages/incident.js';
import { jsonTable } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { MS_PER_DAY, MS_PER_HOUR } from '../../lib/support/time.js';
import { PlaceIndex, type Circle } from './nearby.js';

export interface Listing extends Omit<Incident, 'absorbed' | 'modified_at' | 'complex'> {
  /** When the scorer first heard of it. */
  noticedAt: number;
  /** Acres gained in the hours before its newest size, and for each of them. */
  acresPerHour: number;
  /** It has had its opening alert. This outlasts the watch. */
  isTold: boolean;
}

const listings = jsonTable<Listing>('listing', 1);
const places = new PlaceIndex('listing-square');

/** An origin can be this far from its heat: it is reported roughly, and GOES's pixels are coarse. */
const ORIGIN_SLACK_KM = 5;

export const isLarge = ({ type, acres }: Listing): boolean => type === 'WF' && (acres ?? 0) >= LARGE_ACRES;

/** A fire that runs one way ends a whole diameter from its origin. */
export const reachOf = ({ latitude, longitude, acres }: Listing): Circle => ({
  latitude,
  longitude,
  radiusKm: ORIGIN_SLACK_KM + 2 * radiusKmOf(acres ?? 0),
});

export const STUB_ACRES = 10;
/** Beside another fire, a smaller size may be that of a spot from it, or of a first call. */
export const SPOT_ACRES = 100;

/** Heat that starts later than this is not its own. Most records are never touched again once a small fire is out. */
export const burnsUntil = ({ type, acres, seen_at }: Listing): number =>
  seen_at +
  (type === 'RX' ? 7 : (acres ?? 0) >= LARGE_ACRES ? 30 : (acres ?? 0) >= STUB_ACRES ? 8 : 1) * MS_PER_DAY;

function growthOf(incident: Incident, before: Listing | undefined): number {
  if (before?.acres === incident.acres) return before.acresPerHour;
  const since = before?.acres ? (before.sized_at ?? before.seen_at) : incident.discovered_at;
  const hours = Math.max(1, (incident.seen_at - since) / MS_PER_HOUR);
  return Math.max(0, (incident.acres ?? 0) - (before?.acres ?? 0)) / hours;
}

export async function noteListing(state: State, incident: Incident, now: number): Promise<void> {
  const {
    id,
    name,
    type,
    latitude,
    longitude,
    discovered_at,
    seen_at,
    acres,
    containment,
    absorbed = [],
  } = incident;
  const [before, ...duplicates] = await state.getMany(listings, [id, ...absorbed]);
  const listing: Listing = {
    ...{ id, name, type, latitude, longitude, discovered_at, seen_at, acres, containment },
    state: incident.state,
    sized_at: incident.sized_at ?? null,
    noticedAt: before?.noticedAt ?? now,
    acresPerHour: growthOf(incident, before),
    isTold: [before, ...duplicates].some((known) => known?.isTold),
  };
  for (const duplicate of absorbed) state.delete(listings, duplicate);
  state.put(listings, id, listing);
  // Its heat can burn on, and arrive, long after it began.
  await places.put(state, { id, ...reachOf(listing), until: burnsUntil(listing) + 14 * MS_PER_DAY }, now);
}

export async function listingsOf(state: State, ids: readonly string[]): Promise<Listing[]> {
  return (await state.getMany(listings, ids)).filter((listing) => listing !== undefined);
}

export async function listingsNear(state: State, circle: Circle, now: number): Promise<Listing[]> {
  return listingsOf(state, await places.near(state, circle, now));
}

export function markTold(state: State, listing: Listing): void {
  state.put(listings, listing.id, Object.assign(listing, { isTold: true }));
}
