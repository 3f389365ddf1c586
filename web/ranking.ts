import type { Fire } from './api.js';
import { openChance } from './format.js';
import { addDays } from './route.js';

const WORTH_WATCHING = 0.3;

/**
 * Fires that are large already are all but certain, and would fill the head of a list by chance. This puts the
 * open questions before them: fires with a real chance, still small, and seen on `lastDay` or the day before.
 */
export function emergingFirst(byChance: readonly Fire[], lastDay: string): Fire[] {
  const since = addDays(lastDay, -1);
  const isEmerging = ({ properties: fire }: Fire): boolean =>
    (openChance(fire) ?? 0) >= WORTH_WATCHING && fire.last_detected_at >= since;
  return [...byChance.filter(isEmerging), ...byChance.filter((fire) => !isEmerging(fire))];
}
