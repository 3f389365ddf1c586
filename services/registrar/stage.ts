import { areDuplicates } from '../../lib/domain/incidents/duplicates.js';
import { digestOf, incidentId } from '../../lib/domain/incidents/id.js';
import { nameKeyOf } from '../../lib/domain/incidents/name.js';
import { updatedAt } from '../../lib/domain/incidents/times.js';
import type { Incident } from '../../lib/domain/messages/incident.js';
import type { Stage } from '../../lib/runtime/stage.js';
import type { Table } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import {
  NEWEST,
  describe,
  incidentTiles,
  listingTimes,
  namesakes,
  registrations,
  resolveIncidents,
  spoken,
  type StoredIncident,
} from './tables.js';
import { periodOf, tilesOf } from './tiles.js';

/** The scorer hears of a listing only if it changes one of these. */
const NEWS = [
  'name',
  'type',
  'latitude',
  'longitude',
  'discovered_at',
  'acres',
  'containment',
  'complex',
  'cause',
  'landowner',
  'personnel',
] as const;

async function addTo(state: State, index: Table<string[]>, key: string, id: string): Promise<void> {
  const ids = (await state.get(index, key)) ?? [];
  if (!ids.includes(id)) state.put(index, key, [...ids, id]);
}

const nameEntry = (record: Incident, periodsLater = 0): string =>
  `${digestOf(nameKeyOf(record))}/${periodOf(record.discovered_at) + periodsLater}`;

async function duplicatesOf(state: State, record: Incident): Promise<StoredIncident[]> {
  const lists = await state.getMany(
    namesakes,
    [-1, 0, 1].map((later) => nameEntry(record, later)),
  );
  const named = await resolveIncidents(
    state,
    lists.flatMap((ids) => ids ?? []),
  );
  return named.filter(({ records }) => records.some((other) => areDuplicates(record, other)));
}

/** A size that a later listing leaves out still stands. */
function recordOf(listing: Incident, earlier: Incident | undefined): Incident {
  const acres = listing.acres ?? earlier?.acres ?? null;
  const sized_at = earlier?.acres === acres ? earlier.sized_at : updatedAt(listing);
  return { ...listing, acres, sized_at, absorbed: undefined };
}

const acresOf = (stored: StoredIncident): number => describe(stored).acres ?? 0;

/** Stores one listing. Gives its incident, if that has changed. */
async function register(state: State, listing: Incident): Promise<Incident | undefined> {
  const own = (await resolveIncidents(state, [listing.id])).at(0);
  const earlier = own?.records.find(({ id }) => id === listing.id);
  if (earlier && listing.seen_at < earlier.seen_at) return undefined;
  const record = recordOf(listing, earlier);

  const others = (await duplicatesOf(state, record)).filter(({ id }) => id !== own?.id);
  // The largest keeps its id, since that is the one people have been told of.
  const known = [...others, ...(own ? [own] : [])].sort((a, b) => acresOf(b) - acresOf(a));
  const id = known.at(0)?.id ?? record.id;
  const records = [
    ...known.flatMap((stored) => stored.records).filter((other) => other.id !== record.id),
    record,
  ];
  state.put(registrations, id, { records });
  for (const other of records) if (other.id !== id) state.put(registrations, other.id, { foldedInto: id });

  const incident = describe({ id, records });
  if (nameKeyOf(record) !== '') await addTo(state, namesakes, nameEntry(record), record.id);
  for (const key of tilesOf(incident)) await addTo(state, incidentTiles, key, id);

  const before = known.length === 1 ? describe(known[0]) : undefined;
  if (before && NEWS.every((field) => (before[field] ?? null) === (incident[field] ?? null)))
    return undefined;
  const absorbed = known.slice(1).map((stored) => stored.id);
  return { ...spoken(incident), seen_at: listing.seen_at, absorbed };
}

/** Keeps each incident's newest listing, folds duplicate records into one id, and tells the scorer what is new. */
export function registrar(): Stage<'incidents'> {
  return {
    async process(listings, { state }) {
      const sightings = [];
      for (const listing of listings) {
        // Anyone may write to the topic, and an id becomes a key.
        const incident = await register(state, { ...listing, id: incidentId(listing.id) });
        if (incident) sightings.push({ incident });
      }
      const before = (await state.get(listingTimes, NEWEST)) ?? 0;
      const newest = listings.reduce((latest, { seen_at }) => Math.max(latest, seen_at), before);
      if (newest > before) state.put(listingTimes, NEWEST, newest);
      return { sightings };
    },
  };
}
