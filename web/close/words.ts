// Distances, directions and local times, in plain words.
import zoneAt from '@photostructure/tz-lookup';
import type { Position } from '../../lib/domain/geo/distance.js';
import type { Weather } from '../api.js';
import { whole } from '../format.js';

export const KM_PER_MILE = 1.609344;

export function miles(km: number): string {
  const value = km / KM_PER_MILE;
  // An edge is known to a pixel at best.
  if (value < 0.25) return 'under ¼ mile';
  const shown = Number(value.toFixed(value < 10 ? 1 : 0));
  return `${shown} ${shown === 1 ? 'mile' : 'miles'}`;
}

const POINTS = ['north', 'northeast', 'east', 'southeast', 'south', 'southwest', 'west', 'northwest'];

export const compass = (degrees: number): string => POINTS[Math.round(degrees / 45) % POINTS.length];

/** Of something seen from a place. */
export interface Offset {
  distance_km?: number;
  bearing_degrees?: number;
}

export function howFar({ distance_km: km = 0, bearing_degrees: bearing }: Offset): string {
  return km === 0 ? 'here' : `${miles(km)} ${compass(bearing ?? 0)}`;
}

export const mph = (kmh: number): string => `${whole(kmh / KM_PER_MILE)} mph`;

/** As in "12 mph from the west, gusts to 25 mph". */
export function windOf({ wind_kmh, gust_kmh, wind_from_degrees }: Weather): string | undefined {
  if (wind_kmh === null) return undefined;
  const from = wind_from_degrees === null ? '' : ` from the ${compass(wind_from_degrees)}`;
  return `${mph(wind_kmh)}${from}${gust_kmh !== null && gust_kmh > wind_kmh ? `, gusts to ${mph(gust_kmh)}` : ''}`;
}

export const zoneOf = ({ latitude, longitude }: Position): string => zoneAt(latitude, longitude);

export const distanceSentence = (offset: Offset, place: string, what = 'Its nearest edge'): string =>
  offset.distance_km === 0
    ? `It has reached ${place}, as far as the map can tell.`
    : `${what} is ${howFar(offset)} of ${place}.`;
