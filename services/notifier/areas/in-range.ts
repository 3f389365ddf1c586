import type { Wildfire } from '../../../lib/domain/wildfires/wildfire.js';
import { chanceOf, type Viewpoint } from './chance.js';
import { extentOfPoint } from './extent.js';
import { WIDEST_FIRE_KM } from './match.js';
import type { WatchArea } from './watch-areas.js';
import { nearestFirst, type Approach, type Zone } from './zone.js';

/** The zones that are worth measuring. */
export function zonesAround(wildfire: Wildfire, areas: readonly WatchArea[]): Zone[] {
  // A wildfire's own radius is that of its polar pixels, and GOES can show it running far beyond them.
  const { latitude, longitude, parts } = wildfire;
  const circle = { latitude, longitude, radiusKm: parts.length > 0 ? WIDEST_FIRE_KM : 0 };
  return areas.flatMap(({ zones }) => zones.filter((zone) => zone.mayReach(circle)));
}

/** The watched places in range of a wildfire's own heat, or else of its listed point, nearest first. */
export async function placesInRange(
  viewpoint: Viewpoint,
  wildfire: Wildfire,
  areas: readonly WatchArea[],
): Promise<Approach[]> {
  const zones = zonesAround(wildfire, areas);
  if (zones.length === 0) return [];
  const extent = (await viewpoint.extents.ofWildfire(viewpoint.state, wildfire)) ?? extentOfPoint(wildfire);
  const chance = await chanceOf(viewpoint, wildfire);
  return nearestFirst(zones.flatMap((zone) => zone.placesNear(extent, chance)));
}
