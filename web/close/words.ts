// Distances, directions and local times, in plain words.
import zoneAt from '@photostructure/tz-lookup';
import type { Position } from '../../lib/domain/geo/distance.js';
import { MS_PER_DAY } from '../../lib/support/time.js';
import type { FireFacts, Weather } from '../api.js';
import { whole } from '../format.js';

export const KM_PER_MILE = 1.609344;
const JOINED_ACRES = 100;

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

/** As a share, since the area of its pixels is not its size. Undefined if none was seen. */
export function growthOf({
  area_km2: area,
  growth_km2_24h: added,
  first_detected_at: first,
  last_detected_at: last,
}: FireFacts): string | undefined {
  if (Date.parse(last) - Date.parse(first) < MS_PER_DAY) return 'All of its heat was seen within 24 hours';
  if (area === 0) return 'Its growth is not measured, as only GOES has seen it';
  if (added === 0) return undefined;
  const share = added / (area - added);
  return share > 2
    ? 'More than tripled in its last 24 hours'
    : `Grew ${share < 0.01 ? 'under 1' : whole(100 * share)}% in its last 24 hours`;
}

/** Alerts and searches for these incidents lead to this fire, under another name. Mere calls are left out. */
export function joinedOf({ incidents }: Pick<FireFacts, 'incidents'>): string | undefined {
  const names = incidents
    .slice(1)
    .filter(({ type, acres }) => type === 'WF' && (acres ?? 0) >= JOINED_ACRES)
    .map(({ name }) => `the ${name}`);
  return names.length > 0
    ? `It has run together with ${new Intl.ListFormat('en-GB').format(names)}.`
    : undefined;
}
