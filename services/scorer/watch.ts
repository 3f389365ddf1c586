// One fire as people know it, from its opening alert on, and what about it is news.
import { distanceKm, type Position } from '../../lib/domain/geo/distance.js';
import { radiusKmOf } from '../../lib/domain/incidents/acres.js';
import { sizeOf, type Size } from '../../lib/domain/incidents/size.js';
import type { Alert } from '../../lib/domain/messages/alert.js';
import { MS_PER_HOUR } from '../../lib/support/time.js';
import { areaKm2 } from '../observer/index.js';
import { firstSeenAt, lastSeenAt, type Heat } from './heat.js';
import { SPOT_ACRES, type Listing } from './listings.js';
import type { Circle } from './nearby.js';

/** One tracked fire of a watch, or its part of one. No figure here ever goes down. */
export interface Burn extends Circle {
  fireId: string;
  /** Null in a watch that format 1 opened. */
  firstSeenAt: number | null;
  lastSeenAt: number;
  pixels: number;
  areaKm2: number;
  estimateAcres: number;
  headingDegrees: number | null;
}

/** What a watch's last alert said, and how many it has had. */
export interface Told {
  at: number;
  count: number;
  isQuiet: boolean;
  areaKm2: number;
  /** Null in a watch that format 1 opened. */
  acres: number | null;
  probability: number | null;
  geoids: string[];
}

export interface Watch {
  openingId: string;
  basis: Alert['basis'];
  opened: Position & { at: number };
  isAlreadyBurning: boolean;
  listing?: Listing;
  /** Empty while no satellite has seen it. */
  burns: Burn[];
  geoids: string[];
  probability: number | null;
  told: Told;
  /** It has merged into another watch, and is kept in case its own incident is yet to be listed. */
  isFolded?: boolean;
  /** Its heat is mostly a larger incident's, so only its listing can show that it has grown. */
  isOverrun?: boolean;
}

export type Cause = 'opened' | 'doubled' | 'surer' | 'crossed' | 'flared' | 'quiet';

/** An alert to raise. `before` is what the fire's previous alert said. */
export interface News {
  cause: Cause;
  watch: Watch;
  before?: Told;
}

const MIN_PAUSE_MS = MS_PER_HOUR;
const MIN_GROWTH_KM2 = 2;
const MIN_GROWTH_ACRES = 500;
/** Watch areas may ask for a higher probability than opens a fire, and so need to hear when it is reached. */
export const NEAR_CERTAIN = 0.9;
export const QUIET_MS = 48 * MS_PER_HOUR;

const sumOf = (burns: readonly Burn[], figure: 'pixels' | 'areaKm2'): number =>
  Math.round(100 * burns.reduce((sum, burn) => sum + burn[figure], 0)) / 100;

export const pixelsOf = ({ burns }: Watch): number => sumOf(burns, 'pixels');
export const areaKm2Of = ({ burns }: Watch): number => sumOf(burns, 'areaKm2');

/** Minus infinity while no satellite has seen it. */
export const lastSeenOf = ({ burns }: Watch): number => Math.max(...burns.map((burn) => burn.lastSeenAt));

export const hasFire = ({ burns }: Watch, fireId: string): boolean =>
  burns.some((burn) => burn.fireId === fireId);

/** The largest of those that burn still. */
export function mainBurnOf(watch: Watch): Burn | undefined {
  const since = lastSeenOf(watch) - QUIET_MS;
  return watch.burns.filter((burn) => burn.lastSeenAt > since).sort((a, b) => b.areaKm2 - a.areaKm2)[0];
}

export function sizeOfWatch(watch: Watch): Size {
  const estimate_acres = Math.max(0, ...watch.burns.map((burn) => burn.estimateAcres));
  const listed =
    watch.isOverrun && (watch.listing?.acres ?? 0) >= SPOT_ACRES ? sizeOf(watch.listing) : undefined;
  return listed ?? sizeOf(watch.listing, { estimate_acres, last_detected_at: lastSeenOf(watch) });
}

/** From a place to the nearest edge of a watch. */
export function gapKm({ burns, listing }: Watch, place: Position): number {
  const listed = listing ? [{ ...listing, radiusKm: radiusKmOf(listing.acres ?? 0) }] : [];
  return Math.min(...[...burns, ...listed].map((circle) => distanceKm(circle, place) - circle.radiusKm));
}

function addBurn(watch: Watch, burn: Burn): void {
  const known = watch.burns.find(({ fireId }) => fireId === burn.fireId);
  if (!known) return void watch.burns.push(burn);
  const most = (figure: 'lastSeenAt' | 'pixels' | 'areaKm2' | 'estimateAcres'): number =>
    Math.max(known[figure], burn[figure]);
  Object.assign(known, burn, {
    firstSeenAt: Math.min(known.firstSeenAt ?? Infinity, burn.firstSeenAt ?? burn.lastSeenAt),
    lastSeenAt: most('lastSeenAt'),
    pixels: most('pixels'),
    areaKm2: most('areaKm2'),
    estimateAcres: most('estimateAcres'),
  });
}

export function addHeat(watch: Watch, heat: Heat): void {
  const { fireId, latitude, longitude, radiusKm, pixels, estimateAcres, headingDegrees } = heat;
  addBurn(watch, {
    ...{ fireId, latitude, longitude, radiusKm, pixels, estimateAcres, headingDegrees },
    firstSeenAt: firstSeenAt(heat),
    lastSeenAt: lastSeenAt(heat),
    areaKm2: areaKm2(heat),
  });
  const isMain = mainBurnOf(watch)?.fireId === fireId;
  watch.geoids = [...new Set(isMain ? [...heat.geoids, ...watch.geoids] : [...watch.geoids, ...heat.geoids])];
}

/** Its burns of the `absorbed` fires become one, of `fireId`. */
export function followMerge(watch: Watch, fireId: string, absorbed: readonly string[]): void {
  const merged = watch.burns.filter((burn) => absorbed.includes(burn.fireId));
  watch.burns = watch.burns.filter((burn) => !merged.includes(burn));
  for (const burn of merged) addBurn(watch, { ...burn, fireId });
}

function causeOf(watch: Watch): Cause | undefined {
  const { told, probability, geoids } = watch;
  const area = areaKm2Of(watch);
  if (told.isQuiet)
    return area >= told.areaKm2 + MIN_GROWTH_KM2 && lastSeenOf(watch) > told.at - QUIET_MS
      ? 'flared'
      : undefined;
  const { size_acres, size_source } = sizeOfWatch(watch);
  const toldAcres = (told.acres ??= (size_acres * told.areaKm2) / area);
  const acres = watch.isOverrun && size_source === 'estimate' ? toldAcres : size_acres;
  if (acres >= Math.max(2 * toldAcres, toldAcres + MIN_GROWTH_ACRES)) return 'doubled';
  // An official size below our last estimate is no reason to keep from people that it is certain now.
  const hasGrown = acres > toldAcres;
  if (hasGrown && told.geoids.length > 0 && geoids.some((geoid) => !told.geoids.includes(geoid)))
    return 'crossed';
  const isSurer = (told.probability ?? 1) < NEAR_CERTAIN && (probability ?? 0) >= NEAR_CERTAIN;
  return isSurer && (hasGrown || probability === 1) ? 'surer' : undefined;
}

export function tell(watch: Watch, cause: Cause, now: number): News {
  const { told: before, probability, geoids } = watch;
  watch.told = {
    at: now,
    count: before.count + 1,
    // A fire that is first listed after its heat has gone needs no second alert to say so.
    isQuiet:
      cause === 'quiet' ||
      (cause === 'opened' && watch.burns.length > 0 && now - lastSeenOf(watch) >= QUIET_MS),
    areaKm2: areaKm2Of(watch),
    acres: sizeOfWatch(watch).size_acres,
    probability,
    geoids,
  };
  return { cause, watch: structuredClone(watch), before };
}

/** What people should hear of a watch that has changed, if anything. */
export function newsOf(watch: Watch, now: number): News | undefined {
  const cause = now - watch.told.at >= MIN_PAUSE_MS && !watch.isFolded ? causeOf(watch) : undefined;
  return cause && tell(watch, cause, now);
}
