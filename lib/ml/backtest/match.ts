import { KM_PER_DEGREE, distanceKm, type Position } from '../../domain/geo/distance.js';
import { radiusKmOf } from '../../domain/incidents/acres.js';
import { firstAtLeast } from '../../support/sorted.js';
import { MS_PER_DAY } from '../../support/time.js';
import type { Incident } from './incidents.js';

const MARGIN_KM = 5;
const BEFORE_MS = MS_PER_DAY;
const AFTER_MS = 30 * MS_PER_DAY;

/** An incident's position is its origin, and a fire that runs one way ends a whole diameter from it. */
const reachKm = ({ acres }: Incident): number => MARGIN_KM + 2 * radiusKmOf(acres || 0);

export type Matcher = (position: Position, at: number) => Incident | undefined;

/** Finds the nearest of `incidents` that something seen at a place and time can belong to. */
export function matcherOf(incidents: readonly Incident[]): Matcher {
  const sorted = incidents.toSorted((a, b) => a.discoveredAt - b.discoveredAt);
  const times = sorted.map(({ discoveredAt }) => discoveredAt);
  const reaches = sorted.map(reachKm);
  return (position, at) => {
    let nearest: Incident | undefined;
    let nearestKm = Infinity;
    for (let index = firstAtLeast(times, at - AFTER_MS); times[index] <= at + BEFORE_MS; index++) {
      if (Math.abs(sorted[index].latitude - position.latitude) * KM_PER_DEGREE > reaches[index]) continue;
      const km = distanceKm(sorted[index], position);
      if (km <= reaches[index] && km < nearestKm) [nearest, nearestKm] = [sorted[index], km];
    }
    return nearest;
  };
}
