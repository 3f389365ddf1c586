import type { Places } from '../places.js';
import type { WildfireFacts } from '../api.js';
import type { Town, Zip } from '../towns.js';
import { coordinatesOf, idOfPosition, parseCoordinates } from './coordinates.js';
import { areaEntries, townEntries, wildfireEntries, zipEntry, type Match } from './entries.js';
import { finder, likeliestFirst } from './finder.js';
import { splitZip, withoutFiller } from './query.js';

/** Thirty states have a Washington County. */
const MAX_MATCHES = 40;

export type Searcher = (typed: string, wildfires?: readonly WildfireFacts[]) => Match[];

/** Searches coordinates, ZIP codes, places and the given wildfires, the likeliest first. */
export function searcher(places: Places, towns: readonly Town[], zips: readonly Zip[]): Searcher {
  const findPlaces = finder([...areaEntries(places), ...townEntries(towns, zips)]);
  return (typed, wildfires = []) => {
    const { zip, rest } = splitZip(typed);
    const position = zip && !rest ? undefined : parseCoordinates(typed);
    if (position)
      return [
        {
          title: coordinatesOf(position),
          note: 'Coordinates',
          view: { kind: 'near', id: idOfPosition(position) },
        },
      ];
    const codes = zip ? finder(zips.filter((each) => each[4].startsWith(zip)).map(zipEntry))(zip) : [];
    const fires = finder(wildfires.flatMap(wildfireEntries));
    // "Highway 395" ends in no ZIP code, so what was typed is looked up whole too.
    const places = new Set([rest ? typed : (zip ?? ''), rest]);
    const named = [...[...places].flatMap(findPlaces), ...[typed, withoutFiller(typed)].flatMap(fires)];
    const found = [...named, ...(rest && zip?.length !== 5 ? [] : codes)];
    return likeliestFirst(found).slice(0, MAX_MATCHES);
  };
}
