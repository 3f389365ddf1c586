// Where a fire is moving, from its pixels.
import { bearingDegrees } from '../../lib/domain/geo/compass.js';
import { cosDegrees, distanceKm, wrapLongitude, type Position } from '../../lib/domain/geo/distance.js';
import { MS_PER_DAY } from '../../lib/support/time.js';
import type { WildfireFacts } from '../api.js';
import { isCoarse, type Pixel } from './heat.js';
import type { Offset } from './words.js';

const placeOf = ({ position: [longitude, latitude] }: Pixel): Position => ({ longitude, latitude });
const latest = (times: number[]): number => times.reduce((a, b) => Math.max(a, b), 0);

/** The way that a fire last grew tells nothing once it is quiet. */
export const headingOf = (fire: WildfireFacts): number | null =>
  fire.status === 'burning' ? fire.heading_degrees : null;

/**
 * Of the ground that last caught fire, the point furthest along the heading. The outline's own leading edge will
 * not do: on a long fire it may have been cold for days.
 */
export function frontOf(pixels: readonly Pixel[], heading: number | null): Position | undefined {
  // GOES alone can have seen it flare up, days after the last polar pass.
  const stale = latest(pixels.map(({ times }) => times[0])) - MS_PER_DAY;
  const fine = pixels.filter((pixel) => !isCoarse(pixel) && pixel.times[0] > stale);
  const usable = fine.length > 0 ? fine : pixels;
  if (heading === null || usable.length === 0) return undefined;
  const since = latest(usable.map(({ times }) => times[0])) - MS_PER_DAY;
  const fresh = usable.filter(({ times }) => times[0] > since).map(placeOf);
  const ahead = ({ longitude, latitude }: Position): number =>
    wrapLongitude(longitude - fresh[0].longitude) * cosDegrees(fresh[0].latitude) * cosDegrees(heading - 90) +
    latitude * cosDegrees(heading);
  return fresh.reduce((best, place) => (ahead(place) > ahead(best) ? place : best));
}

/** Whether growth at that front points at a place. Undefined if it passes to one side. */
export function approachOf(
  front: Position | undefined,
  heading: number | null,
  place: Position,
): 'toward' | 'away from' | undefined {
  if (!front || heading === null) return undefined;
  const turn = Math.abs(((heading - bearingDegrees(front, place) + 540) % 360) - 180);
  return turn <= 45 ? 'toward' : turn >= 135 ? 'away from' : undefined;
}

/** The nearest heat of the fire's last 24 hours, as seen from a place. */
export function nearestFresh(pixels: readonly Pixel[], from: Position): Required<Offset> | undefined {
  const lastSeen = ({ times }: Pixel): number => times[times.length - 1];
  const since = latest(pixels.map(lastSeen)) - MS_PER_DAY;
  return pixels
    .filter((pixel) => lastSeen(pixel) > since)
    .map(placeOf)
    .map((place) => ({ distance_km: distanceKm(from, place), bearing_degrees: bearingDegrees(from, place) }))
    .sort((a, b) => a.distance_km - b.distance_km)[0];
}
