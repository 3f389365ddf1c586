// What each channel has been told. It is kept here, never in the alert log: watch areas can be private.
import { jsonTable } from '../../lib/runtime/store/table.js';
import type { WatchArea } from './areas/watch-areas.js';
import { sureKm, type Approach } from './areas/zone.js';

/** What a channel has heard of one fire. */
export interface Told {
  /** The areas for whose sake. */
  areas: string[];
  /** The least distance that each area's messages gave. */
  closest?: [area: string, km: number][];
  /** How many `near` messages it has had, which numbers the next. */
  nears?: number;
}

/** By channel and story. */
export const followed = jsonTable<Told>('outbox-followed', 1);
/** By channel and fire, for the fires that raised no alert. */
export const followedSmall = jsonTable<Told & { at: number }>('outbox-small-fire', 1);

/** What is known of several fires that are now one. */
export const together = (all: readonly (Told | undefined)[]): Required<Told> => ({
  areas: [...new Set(all.flatMap((told) => told?.areas ?? []))],
  closest: all.flatMap((told) => told?.closest ?? []),
  nears: Math.max(0, ...all.map((told) => told?.nears ?? 0)),
});

/** Infinity for an area that has been given no distance. */
export const closestKm = ({ closest = [] }: Told, area: string): number =>
  Math.min(...closest.filter(([name]) => name === area).map(([, km]) => km));

/** An area that is to hear of a fire, and how near that is if it is within range of any of its places. */
export interface Concern {
  area: WatchArea;
  approach: Approach | undefined;
}

export function toldAfter(before: Told, concerns: readonly Concern[], isNear = false): Told {
  const { areas, closest, nears } = together([
    before,
    {
      areas: concerns.map(({ area }) => area.name),
      closest: concerns.flatMap(({ approach }) => (approach ? [[approach.area, sureKm(approach)]] : [])),
    },
  ]);
  return {
    areas,
    closest: [...new Set(closest.map(([area]) => area))].map((area) => [
      area,
      closestKm({ areas, closest }, area),
    ]),
    nears: nears + Number(isNear),
  };
}
