// Finds wildfires by place and time: each is entered in every degree square and 30 days that it touches.
import { KM_PER_DEGREE, distanceKm } from '../../lib/domain/geo/distance.js';
import { boxAround } from '../../lib/domain/geo/near.js';
import { reachOf } from '../../lib/domain/wildfires/listing.js';
import { lifeOf } from '../../lib/domain/wildfires/status.js';
import { REACH_KM } from '../../lib/domain/wildfires/thresholds.js';
import type { Circle, Facts } from '../../lib/domain/wildfires/wildfire.js';
import { jsonTable, type StateReader } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { MS_PER_DAY } from '../../lib/support/time.js';
import { periodOf, periodPrefix, tileKey } from '../registrar/index.js';

export interface Vicinity extends Circle {
  from: number;
  to: number;
}

/** Holds all heat that could be a wildfire's. It is rounded outwards, so most changes leave it as it is. */
export interface Whereabouts extends Vicinity {
  id: string;
}

const tiles = jsonTable<Whereabouts[]>('wildfire-tile', 1);

/** The centre is that of its polar pixels, and GOES's can lie further out. */
export const extentOf = ({ latitude, longitude, radiusKm }: Circle): Circle => ({
  latitude,
  longitude,
  radiusKm: 2 * radiusKm + REACH_KM,
});

export function whereaboutsOf(wildfire: Facts): Whereabouts {
  const { id, listing, parts } = wildfire;
  const circles = [...(listing ? [reachOf(listing)] : []), ...parts.map(extentOf)];
  const [latitude, longitude] = [circles[0].latitude, circles[0].longitude].map(
    (at) => Math.round(at * 50) / 50,
  );
  const km = Math.max(
    ...circles.map((circle) => distanceKm({ latitude, longitude }, circle) + circle.radiusKm),
  );
  const [from, to] = lifeOf(wildfire).map((ms) => Math.floor(ms / MS_PER_DAY) * MS_PER_DAY);
  return { id, latitude, longitude, radiusKm: 2 * Math.ceil(km / 2), from, to: to + MS_PER_DAY };
}

function keysOf(vicinity: Vicinity): string[] {
  const [west, south, east, north] = boxAround(vicinity, vicinity.radiusKm);
  const keys: string[] = [];
  for (let period = periodOf(vicinity.from); period <= periodOf(vicinity.to); period++)
    for (let latitude = Math.floor(south); latitude <= north; latitude++)
      for (let longitude = Math.floor(west); longitude <= east; longitude++)
        keys.push(tileKey(period, latitude, longitude));
  return keys;
}

const isSame = (a?: Whereabouts, b?: Whereabouts): boolean =>
  (['id', 'latitude', 'longitude', 'radiusKm', 'from', 'to'] as const).every((key) => a?.[key] === b?.[key]);

/** Moves a wildfire's entries. Either end may be absent. */
export async function move(state: State, before?: Whereabouts, after?: Whereabouts): Promise<void> {
  if (isSame(before, after)) return;
  const wanted = new Set(after && keysOf(after));
  const keys = [...new Set([...wanted, ...(before ? keysOf(before) : [])])];
  (await state.getMany(tiles, keys)).forEach((stored = [], at) => {
    const entries = before ? stored.filter(({ id }) => id !== before.id) : stored;
    if (after && wanted.has(keys[at])) entries.push(after);
    if (entries.length > 0) state.put(tiles, keys[at], entries);
    else state.delete(tiles, keys[at]);
  });
}

export function touches(a: Vicinity, b: Vicinity): boolean {
  const km = a.radiusKm + b.radiusKm;
  if (a.from > b.to || a.to < b.from || Math.abs(a.latitude - b.latitude) * KM_PER_DEGREE > km) return false;
  return distanceKm(a, b) <= km;
}

export async function idsNear(state: StateReader, vicinity: Vicinity): Promise<string[]> {
  const ids = new Set<string>();
  for (const entries of await state.getMany(tiles, keysOf(vicinity)))
    for (const entry of entries ?? []) if (touches(entry, vicinity)) ids.add(entry.id);
  return [...ids];
}

const TILES_PER_READ = 200;

/** In chunks, each wildfire that may have been alight at some time from `from` through `to`, once. */
export async function* whereaboutsDuring(
  state: StateReader,
  from: number,
  to: number,
): AsyncGenerator<Whereabouts[]> {
  const given = new Set<string>();
  const end = to === Infinity ? undefined : periodPrefix(periodOf(to) + 1);
  for (let start = periodPrefix(periodOf(from)); ;) {
    const read = await state.scan(tiles, { from: start, to: end, limit: TILES_PER_READ });
    if (read.length === 0) return;
    start = `${read[read.length - 1][0]} `;
    yield read
      .flatMap(([, entries]) => entries)
      .filter((entry) => entry.from <= to && entry.to >= from && given.size < given.add(entry.id).size);
  }
}
