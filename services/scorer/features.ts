// What a model may know of a subject. Training builds its examples with the same function.
import { KM_PER_DEGREE, cosDegrees, wrapLongitude, type Position } from '../../lib/domain/geo/distance.js';
import type { LandGrid } from '../../lib/domain/geo/land-grid.js';
import { landmassOf } from '../../lib/domain/geo/landmass.js';
import { sizedAt } from '../../lib/domain/incidents/times.js';
import type { Listing } from '../../lib/domain/wildfires/wildfire.js';
import { MS_PER_DAY, MS_PER_HOUR, MS_PER_MINUTE, minuteOfMs } from '../../lib/support/time.js';
import { sizeCells } from '../observer/index.js';
import { DENSITIES, rateAt, type PlaceHistory } from './place-history.js';
import type { Subject } from './subjects.js';

// prettier-ignore
const PARTICULARS = [
  'age_hours', 'same_size_hours', 'containment_stated', 'natural', 'human', 'owner_stated', 'public_wildland', 'personnel',
] as const;

// prettier-ignore
export const FEATURES = [
  'size_cells', 'patches', 'peak_mw', 'night_mw', 'recent_mw', 'stale_days', 'unseen_hours',
  ...DENSITIES, 'alaska', 'forest', 'shrub', 'grass', 'crops', 'urban', 'relief_m',
  'feed_on', 'listed', 'unlisted_hours', 'listed_acres', 'acres_per_hour', 'containment', 'neighbour_acres',
  ...PARTICULARS, 'listing_chance',
] as const;

export type Features = Record<(typeof FEATURES)[number], number>;

export interface Circumstances {
  now: number;
  /** When the incident feed last brought news. */
  listedAt: number;
  /** When a satellite last saw any fire. */
  seenAt: number;
}

/** Somewhere in the country a listing changes every hour or so. */
const FEED_SILENCE_MS = 12 * MS_PER_HOUR;

export const isFeedOn = ({ now, listedAt }: Omit<Circumstances, 'seenAt'>): boolean =>
  now - listedAt < FEED_SILENCE_MS;

/** Somewhere in the country a fire is seen every day. */
export const areSatellitesOn = ({ now, seenAt }: Circumstances): boolean => now - seenAt < MS_PER_DAY;

const hours = (ms: number): number => Math.max(0, ms / MS_PER_HOUR);

/** As of the listing's own time, as the listing model learned them. What it does not state is 0. */
function particularsOf(listing: Listing | undefined): Pick<Features, (typeof PARTICULARS)[number]> {
  const [cause, landowner] = [listing?.cause, listing?.landowner].map((text) => text?.toLowerCase());
  return {
    age_hours: listing ? hours(listing.seen_at - listing.discovered_at) : 0,
    same_size_hours: listing ? hours(listing.seen_at - sizedAt(listing)) : 0,
    containment_stated: Number(typeof listing?.containment === 'number'),
    natural: Number(cause === 'natural'),
    human: Number(cause === 'human'),
    owner_stated: Number(Boolean(landowner)),
    public_wildland: Number(landowner === 'usfs' || landowner === 'nps'),
    personnel: listing?.personnel ?? 0,
  };
}

type Cover = 'forest' | 'shrub' | 'grass' | 'crops' | 'urban';

/** By IGBP class. Woody savanna is open forest in the West, and savanna is grass with some trees. */
// prettier-ignore
const COVERS: (Cover | undefined)[] = [
  undefined, 'forest', 'forest', 'forest', 'forest', 'forest', 'shrub', 'shrub', 'forest', 'grass', 'grass',
  undefined, 'crops', 'urban', 'crops',
];

/** About as far as a fire of 1,000 acres can run. */
const AROUND_KM = 4;
const AROUND = [
  [0, 0],
  [0, 1],
  [0, -1],
  [1, 0],
  [-1, 0],
];

/** Each cover's share of the land around a place, and the mean relief there. */
function landAround({ latitude, longitude }: Position, grid: LandGrid): Pick<Features, Cover | 'relief_m'> {
  const around = { forest: 0, shrub: 0, grass: 0, crops: 0, urban: 0, relief_m: 0 };
  const step = AROUND_KM / KM_PER_DEGREE;
  for (const [north, east] of AROUND) {
    const land = grid.at({
      latitude: latitude + north * step,
      longitude: wrapLongitude(longitude + (east * step) / cosDegrees(latitude)),
    });
    const cover = land && COVERS[land.igbp];
    if (cover) around[cover] += 1 / AROUND.length;
    around.relief_m += (land?.reliefM ?? 0) / AROUND.length;
  }
  return around;
}

/** `listing_chance` is left to `rowsOfSubjects`, which has the listing model. */
export function featuresOf(
  subject: Pick<Subject, 'heat' | 'listing' | 'neighbourAcres'> & { wildfire: Position },
  circumstances: Circumstances,
  history: PlaceHistory,
  grid: LandGrid,
): Features {
  const { heat, listing, neighbourAcres } = subject;
  const { now, listedAt } = circumstances;
  const place = heat ?? subject.wildfire;
  const minute = heat?.lastMinute ?? minuteOfMs(now);
  const feedOn = listing !== undefined || isFeedOn(circumstances);
  return {
    size_cells: heat ? sizeCells(heat) : 0,
    patches: heat?.patches.length ?? 0,
    peak_mw: heat?.peakMw ?? 0,
    night_mw: heat?.nightMw ?? 0,
    recent_mw: heat?.recentMw ?? 0,
    stale_days: heat?.staleDays ?? 0,
    unseen_hours: heat ? hours(now - heat.lastMinute * MS_PER_MINUTE) : 0,
    large_fires_in_season: rateAt(history.large_fires_in_season, place, minute),
    large_fires_nearby: rateAt(history.large_fires_nearby, place, minute),
    fires_seen_in_season: rateAt(history.fires_seen_in_season, place, minute),
    fires_seen_nearby: rateAt(history.fires_seen_nearby, place, minute),
    alaska: Number(landmassOf(place.latitude, place.longitude) === 'alaska'),
    ...landAround(place, grid),
    feed_on: Number(feedOn),
    listed: Number(listing !== undefined),
    unlisted_hours: feedOn && heat && !listing ? hours(listedAt - heat.firstMinute * MS_PER_MINUTE) : 0,
    listed_acres: listing?.acres ?? 0,
    acres_per_hour: listing?.acresPerHour ?? 0,
    containment: listing?.containment ?? 0,
    neighbour_acres: neighbourAcres,
    ...particularsOf(listing),
    listing_chance: 0,
  };
}
