// People hear of incidents where there is one, and of fires where there is none yet. One fire can hold several
// incidents, and each is then judged on the part of the heat that is nearest to it.
import { radiusKmOf } from '../../lib/domain/incidents/acres.js';
import { distanceKm, wrapLongitude } from '../../lib/domain/geo/distance.js';
import type { Patch } from '../../lib/domain/messages/sighting.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { MS_PER_DAY, MS_PER_MINUTE } from '../../lib/support/time.js';
import { sizeCells } from '../observer/index.js';
import { extentOf, firesNear, heatsOf, type Heat } from './heat.js';
import { burnsUntil, isLarge, listingsNear, listingsOf, reachOf, type Listing } from './listings.js';

/** What can get an opening alert. It has heat, a listing, or both. */
export interface Subject {
  /** Its own part of a fire. */
  heat?: Heat;
  /** That part, from 0 to 1. */
  share: number;
  /** Of a wildfire. */
  listing?: Listing;
  /** The largest other wildfire that its fire holds. */
  neighbourAcres: number;
  /** The heat is that of a listed prescribed burn. */
  isPrescribed: boolean;
}

/** Satellites can see a remote fire this long before anyone discovers it. */
const UNDISCOVERED_MS = MS_PER_DAY;

const isInTime = (listing: Listing, { firstMinute }: Patch): boolean =>
  firstMinute * MS_PER_MINUTE >= listing.discovered_at - UNDISCOVERED_MS;

/** Heat under this many cells is not the body of a large fire, and may well be a fire of its own. */
const SLIGHT_CELLS = 14;

const isSlight = (heat: Heat): boolean => sizeCells(heat) < SLIGHT_CELLS;

function holds(heat: Heat, listing: Listing): boolean {
  const [reach, until] = [reachOf(listing), burnsUntil(listing)];
  if (isSlight(heat)) reach.radiusKm -= radiusKmOf(listing.acres ?? 0);
  return heat.patches.some(
    (patch) =>
      isInTime(listing, patch) &&
      patch.firstMinute * MS_PER_MINUTE <= until &&
      distanceKm(reach, patch) <= reach.radiusKm,
  );
}

/** An origin this close to slight heat explains it better than a large fire around both. */
const AT_ORIGIN_KM = 1.5;

/** The wildfire whose edge is nearest, of those that had begun when the patch was first seen. */
function ownerOf(patch: Patch, wildfires: readonly Listing[], heat: Heat): Listing | undefined {
  const inTime = wildfires.filter((listing) => isInTime(listing, patch));
  const atOrigin = isSlight(heat)
    ? inTime.filter((listing) => distanceKm(listing, patch) <= AT_ORIGIN_KM)
    : [];
  const begun = atOrigin.length > 0 ? atOrigin : inTime;
  const gapKm = (listing: Listing): number => distanceKm(listing, patch) - radiusKmOf(listing.acres ?? 0);
  return begun.length > 1
    ? begun.reduce((best, other) => (gapKm(other) < gapKm(best) ? other : best))
    : begun.at(0);
}

/** The fire's figures, in proportion to some of its patches. */
function partOf(heat: Heat, patches: Patch[], share: number): Heat {
  if (patches.length === heat.patches.length) return heat;
  const mean = (offset: (patch: Patch) => number): number =>
    patches.reduce((sum, patch) => sum + offset(patch) * patch.share, 0) / share;
  const rounded = (degrees: number): number => Math.round(degrees * 1e4) / 1e4;
  const firstMinute = Math.min(...patches.map((patch) => patch.firstMinute));
  const hours = (heat.lastMinute - firstMinute) / 60;
  return {
    ...heat,
    latitude: rounded(mean(({ latitude }) => latitude)),
    longitude: rounded(
      wrapLongitude(heat.longitude + mean(({ longitude }) => wrapLongitude(longitude - heat.longitude))),
    ),
    radiusKm: heat.radiusKm * Math.sqrt(share),
    firstMinute,
    pixels: Math.round(heat.pixels * share),
    modisPixels: Math.round(heat.modisPixels * share),
    energyMwh: heat.energyMwh * share,
    peakMw: heat.peakMw * share,
    nightMw: heat.nightMw * share,
    recentMw: heat.recentMw * share,
    burningHours: Math.min(heat.burningHours, hours),
    staleDays: Math.min(heat.staleDays, hours / 24),
    estimateAcres: Math.round(heat.estimateAcres * share),
    headingDegrees: share > 0.5 ? heat.headingDegrees : null,
    patches,
  };
}

function subjectsOfFire(heat: Heat, near: readonly Listing[]): Subject[] {
  const held = near.filter((listing) => holds(heat, listing));
  const wildfires = held.filter(({ type }) => type === 'WF');
  if (wildfires.length === 0)
    return [{ heat, share: 1, neighbourAcres: 0, isPrescribed: held.some(({ type }) => type === 'RX') }];
  const owners = heat.patches.map((patch) => ownerOf(patch, wildfires, heat));
  return wildfires.map((listing) => {
    const patches = heat.patches.filter((_, at) => owners[at] === listing);
    const share = patches.length === owners.length ? 1 : patches.reduce((sum, patch) => sum + patch.share, 0);
    const others = wildfires.map((other) => (other === listing ? 0 : (other.acres ?? 0)));
    const neighbourAcres = Math.max(...others);
    const part = share > 0 ? partOf(heat, patches, share) : undefined;
    // The largest incident has all that the others' listings do not account for, as in the fire's own size.
    const leads = isLarge(listing) && (listing.acres ?? 0) > neighbourAcres;
    const rest = leads ? Math.round(others.reduce((left, acres) => left - acres, heat.estimateAcres)) : 0;
    return {
      heat: part && rest > part.estimateAcres ? { ...part, estimateAcres: rest } : part,
      share,
      listing,
      neighbourAcres,
      isPrescribed: false,
    };
  });
}

/** The fires and incidents that have changed. */
export interface Changes {
  fireIds: string[];
  incidentIds: string[];
}

/** Every subject that the changes touch. An incident that has several fires comes once for each. */
export async function subjectsOf(
  state: State,
  { fireIds, incidentIds }: Changes,
  now: number,
): Promise<Subject[]> {
  const changed = await listingsOf(state, incidentIds);
  const ids = new Set(fireIds);
  for (const listing of changed)
    for (const heat of await heatsOf(state, await firesNear(state, reachOf(listing), now)))
      if (holds(heat, listing)) ids.add(heat.fireId);
  const subjects: Subject[] = [];
  for (const heat of await heatsOf(state, [...ids]))
    subjects.push(...subjectsOfFire(heat, await listingsNear(state, extentOf(heat), now)));
  const linked = new Set(subjects.map(({ listing }) => listing?.id));
  for (const listing of changed)
    if (listing.type === 'WF' && !linked.has(listing.id))
      subjects.push({ listing, share: 0, neighbourAcres: 0, isPrescribed: false });
  return subjects;
}
