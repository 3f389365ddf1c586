import type { Places } from '../places.js';
import type { IncidentFacts } from '../api.js';
import type { Town, Zip } from '../towns.js';
import { coordinatesOf, idOfPosition, parseCoordinates } from './coordinates.js';
import { areaEntries, incidentEntry, townEntries, zipEntry, type Match } from './entries.js';
import { finder, likeliestFirst } from './finder.js';

/** Thirty states have a Washington County. */
const MAX_MATCHES = 40;

export type Searcher = (typed: string, incidents?: readonly IncidentFacts[]) => Match[];

/** Searches coordinates, ZIP codes, places and the given incidents, the likeliest first. */
export function searcher(places: Places, towns: readonly Town[], zips: readonly Zip[]): Searcher {
  const findPlaces = finder([...areaEntries(places), ...townEntries(towns, zips)]);
  return (typed, incidents = []) => {
    const digits = /^\s*(\d{3,5})(-\d{0,4})?\s*$/.exec(typed)?.[1];
    const position = digits ? undefined : parseCoordinates(typed);
    if (position)
      return [
        {
          title: coordinatesOf(position),
          note: 'Coordinates',
          view: { kind: 'near', id: idOfPosition(position) },
        },
      ];
    const codes = digits ? zips.filter((zip) => zip[4].startsWith(digits)).map(zipEntry) : [];
    const others = finder([...codes, ...incidents.map(incidentEntry)]);
    return likeliestFirst([findPlaces, others].flatMap((find) => find(digits ?? typed))).slice(
      0,
      MAX_MATCHES,
    );
  };
}
