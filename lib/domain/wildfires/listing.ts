// What a listing claims: that a fire of some kind and size began at a place and time, and may burn on until another.
import { MS_PER_DAY, MS_PER_HOUR } from '../../support/time.js';
import { radiusKmOf } from '../incidents/acres.js';
import { currentUntil, sizedAt, updatedAt } from '../incidents/times.js';
import type { Incident } from '../messages/incident.js';
import { CALL_ACRES, LEAST_GROWTH_ACRES, LONGEST_MS, REACH_KM, UNDISCOVERED_MS } from './thresholds.js';
import type { Circle, Kind, Listing } from './wildfire.js';

export const kindOf = (listing: Pick<Incident, 'type'> | undefined): Kind =>
  !listing
    ? 'unlisted'
    : listing.type === 'RX'
      ? 'prescribed'
      : listing.type === 'CX'
        ? 'complex'
        : 'wildfire';

/** A complex's acres are those of several fires, and a prescribed burn's those of a whole plan. */
export const burnedAcres = (listing: Pick<Incident, 'type' | 'acres'> | undefined): number =>
  kindOf(listing) === 'wildfire' ? (listing?.acres ?? 0) : 0;

/** Whether it is listed as a wildfire, and as more than a call. */
export const isEstablished = (listing: Listing | undefined): boolean => burnedAcres(listing) >= CALL_ACRES;

/** Two wildfires in one fire burn together, unless one was contained before the other began. */
export const mayJoin = (a: Listing | undefined, b: Listing): boolean =>
  a !== undefined &&
  a.id !== b.id &&
  [a, b].every(
    (one) =>
      kindOf(one) === 'wildfire' &&
      (one.containedAt ?? Infinity) > Math.max(a.discovered_at, b.discovered_at),
  );

/** Where its heat can first be seen. A fire can have run far by then, or have begun before the stored rows do. */
export const reachOf = ({ latitude, longitude, type, acres }: Incident): Circle => ({
  latitude,
  longitude,
  radiusKm: REACH_KM + (type === 'RX' ? 0 : radiusKmOf(acres ?? 0)),
});

/** When heat that starts can be its own: from just before discovery, until it is contained or has left the feed. */
export function spanOf(listing: Listing): [from: number, to: number] {
  const { type, discovered_at, containedAt } = listing;
  const until = Math.min(
    currentUntil(listing),
    // A prescribed burn is listed months ahead.
    type === 'RX' ? Infinity : discovered_at + LONGEST_MS,
    (containedAt ?? Infinity) + MS_PER_DAY,
  );
  return [Math.max(discovered_at, until - LONGEST_MS) - UNDISCOVERED_MS, until];
}

function acresPerHour(incident: Incident, before: Listing | undefined): number {
  if (before?.acres === incident.acres) return before.acresPerHour;
  const since = before?.acres ? sizedAt(before) : incident.discovered_at;
  const hours = Math.max(1, (incident.seen_at - since) / MS_PER_HOUR);
  return Math.max(0, (incident.acres ?? 0) - (before?.acres ?? 0)) / hours;
}

/**
 * Two systems write to the feed, and the one that lags brings back an old size. Where the heat lies nearer to the
 * larger size, that stands.
 */
function isEcho({ acres }: Incident, before: Listing, seenAcres: number): boolean {
  if (!acres || !before.acres || !before.earlierAcres.includes(acres)) return false;
  return (
    before.acres >= 2 * acres && seenAcres >= Math.max(LEAST_GROWTH_ACRES, Math.sqrt(acres * before.acres))
  );
}

/** `seenAcres` is the estimate of its own heat so far. */
export function listingAfter(
  before: Listing | undefined,
  { absorbed: _, ...claimed }: Incident,
  now: number,
  seenAcres: number,
): Listing {
  const echoed = before && isEcho(claimed, before, seenAcres) ? before : undefined;
  const incident = echoed ? { ...claimed, acres: echoed.acres, sized_at: sizedAt(echoed) } : claimed;
  return {
    ...incident,
    noticedAt: before?.noticedAt ?? now,
    acresPerHour: acresPerHour(incident, before),
    containedAt: incident.containment === 100 ? (before?.containedAt ?? updatedAt(incident)) : null,
    earlierAcres: [...new Set([...(before?.earlierAcres ?? []), claimed.acres ?? 0])],
    isEcho: echoed !== undefined,
  };
}
