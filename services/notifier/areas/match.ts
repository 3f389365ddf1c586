// Which areas an alert concerns.
import type { Position } from '../../../lib/domain/geo/distance.js';
import type { Alert } from '../../../lib/domain/messages/alert.js';
import { extentOfPoint } from './extent.js';
import type { WatchArea } from './watch-areas.js';

/** No US fire has been seen this far from its centre, so areas beyond it need not have the fire read. */
export const WIDEST_FIRE_KM = 150;

/** The same for every alert about one fire, even when a merge changes the fire's id. */
export const storyOf = (alert: Alert): string => alert.opening_id;

export const mayReach = ({ zones }: WatchArea, centre: Position): boolean =>
  zones.some((zone) => zone.mayReach({ ...centre, radiusKm: WIDEST_FIRE_KM }));

/** Whether the area takes a fire in these counties, wherever in them it is. */
export const takesCounties = ({ counties, states, zones }: WatchArea, geoids: readonly string[]): boolean =>
  counties.length + states.length + zones.length === 0 ||
  geoids.some((geoid) => counties.includes(geoid) || states.includes(geoid.slice(0, 2)));

/** An alert without a probability passes every threshold, since silence is the worse mistake. */
export const isLikelyEnough = (
  { threshold }: WatchArea,
  { probability }: Pick<Alert, 'probability'>,
): boolean => (probability ?? 1) >= threshold;

/**
 * An area that follows a fire gets the rest of its story wherever it goes, and always its corrections. Any other
 * must find the fire within range, burning, and likely enough.
 */
export const isToTell = (
  area: WatchArea,
  alert: Alert,
  follows: boolean,
  isInRange: () => boolean,
): boolean =>
  follows
    ? area.followUps || alert.kind === 'corrected'
    : alert.kind !== 'quiet' &&
      (alert.correction ?? 'place') === 'place' &&
      isLikelyEnough(area, alert) &&
      isInRange();

/** The areas for whose sake an alert is sent. `following` names those that have had one about this fire. */
export function areasToTell(
  areas: readonly WatchArea[],
  alert: Alert,
  following: readonly string[],
  extent = extentOfPoint(alert),
): WatchArea[] {
  const isInRange = (area: WatchArea): boolean =>
    takesCounties(area, alert.geoids) || area.zones.some((zone) => zone.placesNear(extent).length > 0);
  return areas.filter((area) => isToTell(area, alert, following.includes(area.name), () => isInRange(area)));
}
