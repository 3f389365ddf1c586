import type { Evidence } from '../../lib/domain/messages/sighting.js';
import type { Entry, Wildfire } from '../../lib/domain/wildfires/wildfire.js';
import { jsonTable, type StateReader } from '../../lib/runtime/store/table.js';

/** What is left of a wildfire that has proved to be another. Its history stays, since alerts have quoted it. */
export interface GaveWay {
  gaveWayTo: string;
  at: number;
  history: Entry[];
}

export const wildfires = jsonTable<Wildfire | GaveWay>('wildfire', 1);

/** What the satellites have shown of one tracked fire, without its static heat. */
export interface Heat extends Evidence {
  fireId: string;
  geoids: string[];
  /** When Emberline first heard of it. */
  noticedAt: number;
}

/** A fire's heat, and whose it is. */
export interface Ground {
  heat: Heat;
  /** For each patch. Null for the few pixels that a listed wildfire's fire held from before its time. */
  owners: (string | null)[];
}

/** By fire. A small fire that was history when it was loaded, with no incident near, has none. */
export const grounds = jsonTable<Ground>('ground', 1);

export const ownersIn = (ground: Ground | undefined): string[] => [
  ...new Set(ground?.owners.filter((owner) => owner !== null)),
];

export const isWildfire = (stored: Wildfire | GaveWay | undefined): stored is Wildfire =>
  stored !== undefined && !('gaveWayTo' in stored);

/** Those that stand under these very ids. */
export const wildfiresUnder = async (state: StateReader, ids: readonly string[]): Promise<Wildfire[]> =>
  (await state.getMany(wildfires, ids)).filter(isWildfire);

/** Under `NEWEST`, the time of the newest heat or listing. */
export const newest = jsonTable<number>('wildfire-time', 1);
export const NEWEST = 'newest';
