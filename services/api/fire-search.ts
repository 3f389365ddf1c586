import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { Boundaries } from '../../lib/domain/counties/boundaries.js';
import { wrapLongitude, type Box } from '../../lib/domain/geo/distance.js';
import { boxAround } from '../../lib/domain/geo/near.js';
import { UsageError } from '../../lib/support/errors.js';
import { dayOfMinute, parseDayRange, type DayRange } from '../../lib/support/time.js';
import { scoresOf } from '../scorer/index.js';
import { firesBurning, latestMinutes, minutesOfDays, type FoundFire } from '../tracker/index.js';
import { wildfiresOfFires } from '../wildfires/index.js';
import type { ApiContext } from './context.js';
import { extentOf, sizeOfFire } from './fire-features.js';
import { fromPlace, isInside, parseBox, parseNear, type Near } from './places.js';
import { Ranking, type Page } from './ranking.js';

export const FIRE_ORDERS = ['probability', 'size', 'acres', 'newest', 'distance'] as const;

export interface FireSearch {
  from?: string;
  to?: string;
  state?: string;
  county?: string;
  bbox?: string;
  near?: string;
  within_km?: number;
  min_pixels?: number;
  min_probability?: number;
  sort?: (typeof FIRE_ORDERS)[number];
  limit: number;
  offset?: number;
}

const CHUNK = 250;

/** How far an outline can reach beyond the centres of its pixels. */
const OUTLINE_MARGIN_KM = 2;

/** Around the counties whose GEOID starts so, with a margin for points that were snapped to them. */
function boxOfCounties({ shapes }: Boundaries, prefix: string): Box {
  let [west, south, east, north] = [180, 90, -180, -90];
  for (const { geoid, polygons } of shapes) {
    if (!geoid.startsWith(prefix)) continue;
    for (const [x, y] of polygons.flatMap(([outer]) => outer ?? [])) {
      [west, south, east, north] = [
        Math.min(west, x),
        Math.min(south, y),
        Math.max(east, x),
        Math.max(north, y),
      ];
    }
  }
  return [west - 0.1, south - 0.1, east + 0.1, north + 0.1];
}

function boxOfNear(near: Near): Box {
  const [west, south, east, north] = boxAround(near, near.withinKm + OUTLINE_MARGIN_KM);
  return [wrapLongitude(west), south, wrapLongitude(east), north];
}

/** Where the fires of a search can lie. Undefined for anywhere. */
export const boxOfSearch = (
  boundaries: Boundaries,
  prefix: string,
  box?: Box,
  near?: Near,
): Box | undefined =>
  near ? boxOfNear(near) : (box ?? (prefix === '' ? undefined : boxOfCounties(boundaries, prefix)));

/** The ids of one page of the fires that match, and the days searched. No fire is held longer than it takes to rank it. */
export async function searchFires(
  context: ApiContext,
  search: FireSearch,
  signal?: AbortSignal,
): Promise<Page & { days: DayRange }> {
  const { runtime, directory, boundaries } = context;
  const { min_pixels = 0, min_probability = 0 } = search;
  const prefix = directory.prefixOf(search);
  const box = search.bbox === undefined ? undefined : parseBox(search.bbox);
  const near = parseNear(search);
  const sort = search.sort ?? 'probability';
  if (sort === 'distance' && !near) throw new UsageError('sort=distance needs near.');
  const isLatest = search.from === undefined && search.to === undefined;
  const minutes = isLatest
    ? await latestMinutes(runtime.state, context.clock())
    : minutesOfDays(parseDayRange(search));

  const ranking = new Ranking(search);
  async function rank(fires: FoundFire[]): Promise<void> {
    const scores = await scoresOf(runtime.state, fires);
    const ids = near || sort === 'acres' ? fires.map(({ id }) => id) : [];
    const owners = await wildfiresOfFires(runtime.state, ids);
    const extents = near
      ? await Promise.all(fires.map((found, index) => extentOf(runtime.state, found, owners[index])))
      : [];
    fires.forEach((found, index) => {
      const { id, fire } = found;
      const { probability } = scores[index];
      if ((probability ?? 0) < min_probability) return;
      const km = near ? fromPlace(near, extents[index], fire).distance_km : 0;
      if (near && km > near.withinKm) return;
      const merit = {
        probability: () => probability ?? -1,
        size: () => 0,
        acres: () => sizeOfFire(found, owners[index]).size_acres,
        newest: () => fire.first_detected_at,
        distance: () => -km,
      }[sort]();
      ranking.add(id, [merit, fire.pixels, fire.goes_detections]);
    });
  }

  const chunk: FoundFire[] = [];
  let seen = 0;
  const around = boxOfSearch(boundaries, prefix, box, near);
  for await (const found of firesBurning(runtime.state, minutes, around)) {
    if (++seen % CHUNK === 0) await yieldToOthers(undefined, { signal });
    if (found.fire.pixels < min_pixels || (box && !isInside(box, found.fire))) continue;
    if (!found.fire.geoids.some((geoid) => geoid.startsWith(prefix))) continue;
    if (chunk.push(found) === CHUNK) await rank(chunk.splice(0));
  }
  await rank(chunk);
  const days = isLatest ? { from: dayOfMinute(minutes.fromMinute) } : parseDayRange(search);
  return { ...ranking.page(), days };
}
