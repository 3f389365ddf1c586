// An outlook in words, for messages and reports alike.
import { CHANCES, bandOf } from '../../../lib/domain/outlooks/outlook.js';
import type { Reach } from '../areas/chance.js';

const MOST_TOWNS = 5;

export const REACH_CAVEAT = 'Chances are learned from past fires, with no wind in them.';

export const OLD_GROUND = 'Distances are to all ground burned so far, which may no longer be burning.';

/** Of a watched place. Outside the zones there is something to say only if there is an outlook. */
export function placeChanceOf(chance: number | null, hasOutlook: boolean): string | undefined {
  return chance || hasOutlook
    ? `chance of new burning there within a day: ${bandOf(chance ?? 0)}`
    : undefined;
}

/** `Fossil (10 to 25%); Mitchell, Spray (2 to 10%)` */
export function townsOf(reach: Reach | undefined): string | undefined {
  const bands = CHANCES.toReversed().flatMap((chance) => {
    const names = reach?.towns.filter((town) => town.chance === chance).map(({ name }) => name) ?? [];
    const more = names.length > MOST_TOWNS ? ` and ${names.length - MOST_TOWNS} more` : '';
    return names.length > 0 ? `${names.slice(0, MOST_TOWNS).join(', ')}${more} (${bandOf(chance)})` : [];
  });
  return bands.join('; ') || undefined;
}
