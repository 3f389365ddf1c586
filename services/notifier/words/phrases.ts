// One fact of a notice each. A fact that is not known gives undefined.
import { compassPoint } from '../../../lib/domain/geo/compass.js';
import { ACRES_PER_KM2 } from '../../../lib/domain/geo/distance.js';
import type { Alert } from '../../../lib/domain/messages/alert.js';
import { GOES_BLUR_KM, type Approach } from '../areas/zone.js';
import type { Notice } from '../notice.js';
import { localTime, timeZoneAt } from './local-time.js';
import { clip, oneLine } from './text.js';
import { distanceText, placeText, sizeText, type Units } from './units.js';

const LARGE_ACRES = 1000;
const MAX_FEATURE_BYTES = 80;

/** Format 1 stored no `size_acres`. */
const acresOf = ({ size_acres: acres, area_km2: km2 }: Alert): number => acres ?? km2 * ACRES_PER_KM2;

/** An estimate is shown to two digits, and 996 acres must not be called short of the 1,000 that it shows as. */
export const isLarge = (alert: Alert): boolean =>
  alert.basis === 'official' ||
  (alert.size_source === 'official' ? acresOf(alert) : Number(acresOf(alert).toPrecision(2))) >= LARGE_ACRES;

export const zoneOf = ({ timeZone, alert }: Notice): string => timeZone ?? timeZoneAt(alert);

/** `Crosswhite Fire (Wheeler, OR, 9 mi SW of Fossil)` */
export function subjectOf({ name, place }: Alert, units: Units): string {
  return name ? `${name} (${placeText(place, units)})` : placeText(place, units);
}

export function sizeOf(alert: Alert, units: Units): string | undefined {
  if (acresOf(alert) <= 0) return undefined;
  return alert.size_source === 'official'
    ? `${sizeText(acresOf(alert), units, true)} (official)`
    : `about ${sizeText(acresOf(alert), units)} (satellite estimate)`;
}

export const containmentOf = ({ containment }: Alert): string | undefined =>
  typeof containment === 'number' ? `${Math.round(containment)}% contained` : undefined;

/** A chance of reaching a size says nothing of a fire that has passed it. */
export function chanceOf(alert: Alert, units: Units): string | undefined {
  if (alert.probability === null || alert.kind === 'quiet' || isLarge(alert)) return undefined;
  const percent = Math.round(alert.probability * 100);
  const figure = percent > 99 ? 'over 99' : percent < 1 ? 'under 1' : percent;
  return `${figure}% chance of reaching ${sizeText(LARGE_ACRES, units)}`;
}

export const headingOf = ({ heading_degrees: degrees, kind }: Alert): string | undefined =>
  typeof degrees === 'number' && kind !== 'quiet' ? `towards the ${compassPoint(degrees)}` : undefined;

/** `1.9 mi NE of Line 12`, or `at Line 12`. GOES cannot tell that a fire has reached a place. */
export function nearnessOf(approach: Approach, units: Units): string {
  const { distance_km: km, bearing_degrees: bearing, source } = approach;
  const feature = clip(oneLine(approach.feature), MAX_FEATURE_BYTES);
  if (source === 'goes' && km < GOES_BLUR_KM) return `at or close to ${feature}`;
  if (bearing === null) return `at ${feature}`;
  return `${source === 'goes' ? 'roughly ' : ''}${distanceText(km, units)} ${compassPoint(bearing)} of ${feature}`;
}

export function seenOf(notice: Notice): string[] {
  const {
    first_detected_at: first,
    last_detected_at: last,
    fire_id: fireId,
    raised_at: raised,
  } = notice.alert;
  const at = (iso: string): string => localTime(iso, zoneOf(notice));
  if (first && last)
    return first === last
      ? [`Seen once: ${at(last)}`]
      : [`First seen: ${at(first)}`, `Last seen: ${at(last)}`];
  return [`${fireId === '' ? 'Not seen by satellite as of' : 'Raised:'} ${at(raised)}`];
}

export const linkOf = ({ link }: Alert): string | undefined =>
  /^https?:\/\//i.test(link) && URL.canParse(link) ? new URL(link).href : undefined;

export const sentence = (text: string): string => text[0].toUpperCase() + text.slice(1);
