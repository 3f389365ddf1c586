import type { Fire } from './api.js';
import { acresOf } from './format.js';
import { addDays } from './route.js';

const LARGE_ACRES = 1000;
const WORTH_WATCHING = 0.3;

/**
 * Fires that are large already are all but certain, and would fill the head of a list by chance. This puts the
 * open questions before them: fires with a real chance, still small, and seen on `lastDay` or the day before.
 */
export function emergingFirst(byChance: readonly Fire[], lastDay: string): Fire[] {
  const since = addDays(lastDay, -1);
  const isEmerging = ({ properties: { probability, area_km2, last_detected_at } }: Fire): boolean =>
    (probability ?? 0) >= WORTH_WATCHING && acresOf(area_km2) < LARGE_ACRES && last_detected_at >= since;
  return [...byChance.filter(isEmerging), ...byChance.filter((fire) => !isEmerging(fire))];
}
