// Which rows are of one incident, where a list has no ids or repeats itself.
import { distanceKm } from '../../../domain/geo/distance.js';
import { LARGE_ACRES } from '../../../domain/incidents/acres.js';
import { digestOf } from '../../../domain/incidents/id.js';
import { nameKeyOf } from '../../../domain/incidents/name.js';
import { MS_PER_DAY } from '../../../support/time.js';
import type { Listed } from './listings.js';

/** How far an origin may be moved along with a new name, and how far under the same name. */
const RENAMED_KM = 1;
const NAMESAKE_KM = 10;

function isSame(row: Listed, earlier: readonly Listed[]): boolean {
  const { listing } = earlier[earlier.length - 1];
  const km = distanceKm(row.listing, listing);
  if (km > NAMESAKE_KM) return false;
  const name = nameKeyOf(listing);
  if (name === nameKeyOf(row.listing) && (name !== '' || km === 0)) return true;
  // Two names in one reading are two fires, as after lightning.
  if (earlier.some(({ reading }) => reading === row.reading)) return false;
  return km <= (listing.discovered_at % MS_PER_DAY === 0 ? 0 : RENAMED_KM);
}

/** Gives each row without an id one that a new name or size leaves as it is. The rows are in order of time. */
function giveIds(rows: readonly Listed[]): Listed[] {
  const begun = new Map<string, Listed[][]>();
  const taken = new Set<string>();
  const renamed: Listed[] = [];
  for (const row of rows.filter(({ listing }) => listing.id === '')) {
    const { listing } = row;
    const key = [listing.type, listing.discovered_at].join();
    const incidents = begun.get(key) ?? begun.set(key, []).get(key)!;
    const known = incidents.find((earlier) => isSame(row, earlier));
    if (known) {
      listing.id = known[0].listing.id;
      if (nameKeyOf(listing) !== nameKeyOf(known[known.length - 1].listing)) renamed.push(row);
      known.push(row);
      continue;
    }
    const id = digestOf([key, listing.latitude.toFixed(4), listing.longitude.toFixed(4)].join());
    listing.id = taken.has(id) ? digestOf(id + nameKeyOf(listing)) : id;
    taken.add(id);
    incidents.push([row]);
  }
  return renamed;
}

/** Incidents that end at the very size of another nearby, as when a complex is drawn with its one fire's outline. */
function twinsIn(rows: readonly Listed[]): Listed[] {
  const bySize = new Map<number, Listed[]>();
  return [...new Map(rows.map((row) => [row.listing.id, row])).values()].filter((row) => {
    const { acres, type } = row.listing;
    // Round sizes are guesses, which many fires share.
    if (type !== 'WF' || acres === null || acres < LARGE_ACRES || acres % 10 === 0) return false;
    const others = bySize.get(acres) ?? [];
    bySize.set(acres, [...others, row]);
    return others.some(
      ({ listing }) =>
        distanceKm(listing, row.listing) <= NAMESAKE_KM && nameKeyOf(listing) !== nameKeyOf(row.listing),
    );
  });
}

const firstOf = ([{ origin, line, listing }]: readonly Listed[]): string =>
  `The first is ${origin}, line ${line}${listing.name === null ? '' : ` (${listing.name})`}.`;

/** Settles each row's id, and says which rows it has taken for one. The rows are in order of time. */
export function identify(rows: readonly Listed[]): string[] {
  const renamed = giveIds(rows);
  const earliest = new Map<string, number>();
  for (const { listing } of rows)
    earliest.set(listing.id, Math.min(listing.discovered_at, earliest.get(listing.id) ?? Infinity));
  const shown = new Set<string>();
  const repeats: Listed[] = [];
  for (const row of rows) {
    if (!row.isDiscoveryStated) row.listing.discovered_at = earliest.get(row.listing.id)!;
    if (shown.size === shown.add(`${row.reading} ${row.listing.id}`).size) repeats.push(row);
  }
  const twins = twinsIn(rows);
  return [
    ...(twins.length > 0
      ? [
          `Incidents of the same size and place as another, which may be one fire, and count twice: ${twins.length}. ${firstOf(twins)}`,
        ]
      : []),
    ...(renamed.length > 0
      ? [`Rows without an id that are taken for a renamed incident: ${renamed.length}. ${firstOf(renamed)}`]
      : []),
    ...(repeats.length > 0
      ? [`Rows that repeat an incident, which counts once: ${repeats.length}. ${firstOf(repeats)}`]
      : []),
  ];
}
