// One fact of a notice each. A fact that is not known gives undefined.
import { countyTitle } from '../../../lib/domain/counties/title.js';
import { compassPoint } from '../../../lib/domain/geo/compass.js';
import { LARGE_ACRES } from '../../../lib/domain/incidents/acres.js';
import type { Alert } from '../../../lib/domain/messages/alert.js';
import { acresOfAlert, verdictOf } from '../../../lib/domain/messages/verdict.js';
import { DOUBTS } from '../../../lib/domain/wildfires/words.js';
import { GOES_BLUR_KM, type Approach } from '../areas/zone.js';
import type { Notice } from '../notice.js';
import { localTime, timeZoneAt } from './local-time.js';
import { clip, oneLine } from './text.js';
import { distanceText, placeText, sizeText, type Units } from './units.js';

const MAX_FEATURE_BYTES = 80;

export const zoneOf = ({ timeZone, alert }: Notice): string => timeZone ?? timeZoneAt(alert);

/** Many a county shares its name with a town elsewhere in the state, and `place` does not say which it means. */
function placeOf({ place, geoid, county, state }: Alert, units: Units): string {
  const bare = `${county}, ${state}`;
  const title = countyTitle({ geoid, name: county, state });
  return placeText(place.startsWith(bare) ? title + place.slice(bare.length) : place, units);
}

/** `Crosswhite Fire (Wheeler County, OR, 9 mi SW of Fossil)` */
export function subjectOf({ alert, formerName }: Notice, units: Units): string {
  const place = placeOf(alert, units);
  const former = formerName ? `, formerly ${formerName}` : '';
  return alert.name ? `${alert.name}${former} (${place})` : place;
}

/** Whether it burns together with a more prominent wildfire, so that its own facts are not those of the whole. */
export const isLesserMember = ({ together, wildfire_id }: Alert): boolean =>
  !!together && together.wildfire_ids[0] !== wildfire_id;

/** `Crosswhite Fire and 6 more, 135,591 acres in all (Wheeler County, OR, 9 mi SW of Fossil)` */
export function groupOf({ alert }: Notice, units: Units): string | undefined {
  const { together } = alert;
  if (!together?.names[0]) return undefined;
  const isExact = together.size_source === 'official' && !alert.seen_acres;
  const size = `${isExact ? '' : 'about '}${sizeText(alert.seen_acres ?? together.size_acres, units, isExact)}`;
  return `${together.names[0]} and ${together.names.length - 1} more, ${size} in all (${placeOf(alert, units)})`;
}

/** `the Crosswhite Fire, the Redrock Fire and 2 other fires` */
export function joinedOf({ alert: { together, wildfire_id } }: Notice): string | undefined {
  const joined = together?.names.filter((_, at) => together.wildfire_ids[at] !== wildfire_id) ?? [];
  const names = joined.flatMap((name) => (name ? `the ${name}` : []));
  const rest = joined.length - names.length;
  if (rest > 0) names.push(rest === 1 ? 'another fire' : `${rest} other fires`);
  return new Intl.ListFormat('en-GB').format(names) || undefined;
}

export function sizeOf(alert: Alert, units: Units): string | undefined {
  const { size_source, seen_acres, together } = alert;
  const acres = acresOfAlert(alert);
  // Of wildfires that have joined, the estimate belongs to the whole.
  if (acres <= 0 || (together && alert.size_acres === null)) return undefined;
  const estimate = (seen: number): string => `about ${sizeText(seen, units)} (satellite estimate)`;
  if (size_source !== 'official') return estimate(acres);
  const listed = sizeText(acres, units, true);
  return seen_acres && !together
    ? `${estimate(seen_acres)}, still listed at ${listed}`
    : `${listed} (official)`;
}

export const containmentOf = ({ containment }: Alert): string | undefined =>
  typeof containment === 'number' ? `${Math.round(containment)}% contained` : undefined;

/** Unless the satellites contradict it. */
export const isContained = ({ containment, reasons }: Alert): boolean =>
  containment === 100 && !reasons.includes(DOUBTS.containment);

/** A chance of reaching a size says nothing of a fire that is contained, has passed it, or was once listed at it. */
export function chanceOf(alert: Alert, units: Units): string | undefined {
  if (alert.probability === null || alert.probability === 1) return undefined;
  if (alert.kind === 'quiet' || isContained(alert) || verdictOf(alert) === 'large') return undefined;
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
