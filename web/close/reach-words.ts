// Whether fire may reach a place within a day, in a sentence. "Not likely" is said only where that is known.
import type { Position } from '../../lib/domain/geo/distance.js';
import { FURTHEST_KM, bandOf, chanceAt } from '../../lib/domain/outlooks/outlook.js';
import { CALL_ACRES, REACH_KM } from '../../lib/domain/wildfires/thresholds.js';
import type { WildfireFacts } from '../api.js';
import { listOf, named } from '../format.js';

export type Forecast = Pick<
  WildfireFacts,
  'name' | 'kind' | 'status' | 'outlook' | 'distance_km' | 'size_acres'
>;

export interface Reach {
  /** Of the likeliest zone that holds the place, 0 outside them all, and null if that is not known. */
  chance: number | null;
  verdict: string;
  detail: string;
}

const VERDICTS: Record<number, string> = { 0.02: 'Possible.', 0.1: 'A real chance.', 0.25: 'A high chance.' };

function namesOf(fires: readonly Forecast[]): string {
  const names = [...new Set(fires.map(({ name }) => named(name)))];
  return listOf(names.length > 3 ? [...names.slice(0, 2), 'others'] : names);
}

/** Cloud can hide a listed wildfire that burns on, so it counts until it is out. A call counts only close by. */
const isUnseen = ({ outlook, status, kind, size_acres, distance_km = 0 }: Forecast): boolean =>
  !outlook &&
  distance_km <= ((size_acres ?? Infinity) < CALL_ACRES ? REACH_KM : FURTHEST_KM) &&
  (status === 'burning' || (status === 'quiet' && kind === 'wildfire'));

/** The zones are of new burning, and say nothing of a place that the fire has reached. */
const hasArrived = ({ outlook, distance_km = Infinity }: Forecast): boolean => !!outlook && distance_km <= 1;

/** `gap` is why the data may be behind or incomplete, if it may. `period` is as in "in the next 24 hours". */
export function reachOf(
  fires: readonly Forecast[],
  place: Position & { name: string },
  gap: string | null,
  period: string,
): Reach {
  const chances = fires.map(({ outlook }) => chanceAt(outlook?.features ?? [], place));
  const chance = Math.max(0, ...chances);
  const stated = (whose: string): string =>
    `The chance that ${whose} is seen within 0.6 miles of ${place.name} ${period} is ${bandOf(chance)}.`;
  if (chance > 0) {
    const detail = stated(`fire from ${namesOf(fires.filter((_, at) => chances[at] === chance))}`);
    return { chance, verdict: VERDICTS[chance], detail: gap ? `${detail} ${gap}` : detail };
  }
  const here = fires.filter(hasArrived);
  if (here.length > 0)
    return {
      chance: null,
      verdict: 'Already reached.',
      detail: `Satellites have seen ${namesOf(here)} burn at or beside ${place.name}. That fire is still burning.`,
    };
  const unseen = fires.filter(isUnseen);
  const why =
    gap ??
    (unseen.length > 0 &&
      `Satellites have seen no recent heat of ${namesOf(unseen)}, so there is nothing to forecast from.`);
  if (why) return { chance: null, verdict: 'Not known.', detail: why };
  const seen = fires.filter(({ outlook }) => outlook);
  const detail =
    seen.length > 0
      ? stated(`fire from ${namesOf(seen)}`)
      : `No fire is known to be burning near ${place.name}.`;
  return { chance, verdict: 'Not likely.', detail: `${detail} A new fire can start anywhere.` };
}
