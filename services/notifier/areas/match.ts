// Which areas an alert concerns.
import type { Position } from '../../../lib/domain/geo/distance.js';
import type { Alert } from '../../../lib/domain/messages/alert.js';
import { extentOfPoint, type Extent } from './extent.js';
import type { WatchArea } from './watch-areas.js';
import { nearestFirst, type Approach } from './zone.js';

/** No US fire has been seen this far from its centre, so areas beyond it need not have the fire read. */
const WIDEST_FIRE_KM = 150;

/** The same for every alert about one fire, even when a merge changes the fire's id. */
export const storyOf = (alert: Alert): string => alert.opening_id;

export const mayReach = ({ zones }: WatchArea, centre: Position): boolean =>
  zones.some((zone) => zone.mayReach({ ...centre, radiusKm: WIDEST_FIRE_KM }));

export const approachOf = ({ zones }: WatchArea, extent: Extent): Approach | undefined =>
  nearestFirst(zones.flatMap((zone) => zone.placesNear(extent))).at(0);

/** Whether the area takes a fire in these counties, wherever in them it is. */
export const takesCounties = ({ counties, states, zones }: WatchArea, geoids: readonly string[]): boolean =>
  counties.length + states.length + zones.length === 0 ||
  geoids.some((geoid) => counties.includes(geoid) || states.includes(geoid.slice(0, 2)));

/** An alert without a probability passes every threshold, since silence is the worse mistake. */
export const isLikelyEnough = ({ threshold }: WatchArea, { probability }: Alert): boolean =>
  (probability ?? 1) >= threshold;

/**
 * The areas for whose sake an alert is sent. `following` names those that have had one about this fire: they
 * get the rest of its story wherever it goes, and always its corrections. Any other area must find the fire within range, burning, and
 * likely enough.
 */
export function areasToTell(
  areas: readonly WatchArea[],
  alert: Alert,
  following: readonly string[],
  extent = extentOfPoint(alert),
): WatchArea[] {
  return areas.filter((area) =>
    following.includes(area.name)
      ? area.followUps || alert.kind === 'corrected'
      : alert.kind !== 'quiet' &&
        (alert.correction ?? 'place') === 'place' &&
        isLikelyEnough(area, alert) &&
        (takesCounties(area, alert.geoids) || approachOf(area, extent) !== undefined),
  );
}
