import { incidentId } from '../../lib/domain/incidents/id.js';
import type { Incident } from '../../lib/domain/messages/incident.js';
import type { Sighting } from '../../lib/domain/messages/sighting.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import {
  NEWEST,
  describe,
  incidentTiles,
  listingTimes,
  perimeters,
  registrations,
  resolveIncidents,
  spoken,
  type Perimeter,
} from './tables.js';
import { periodOf, periodPrefix, spanOf } from './tiles.js';

const CHUNK = 500;

/** The incidents that hold these records today: an id differs if its record is a duplicate. Unknown ones are left out. */
export async function findIncidents(state: StateReader, ids: readonly string[]): Promise<Incident[]> {
  return (await resolveIncidents(state, ids.map(incidentId))).map(describe);
}

export const newestListingAt = (state: StateReader): Promise<number | undefined> =>
  state.get(listingTimes, NEWEST);

/** In chunks, each incident that was current at some time from `from` through `to`. */
export async function* incidentsCurrent(
  state: StateReader,
  from: number,
  to: number,
): AsyncGenerator<Incident[]> {
  const given = new Set<string>();
  let start = periodPrefix(periodOf(from));
  for (;;) {
    const entries = await state.scan(incidentTiles, { from: start, limit: CHUNK });
    const ids = entries.flatMap(([key, listed]) => (parseInt(key) <= periodOf(to) ? listed : []));
    if (ids.length === 0) return;
    start = `${entries[entries.length - 1][0]} `;
    for (let at = 0; at < ids.length; at += CHUNK) {
      const stored = await resolveIncidents(
        state,
        ids.slice(at, at + CHUNK).filter((id) => !given.has(id)),
      );
      const fresh = stored.filter(({ id }) => given.size < given.add(id).size).map(describe);
      yield fresh.filter((incident) => spanOf(incident)[0] <= to && spanOf(incident)[1] >= from);
    }
  }
}

/** The newest perimeter under any of an incident's records. */
export async function perimeterOf(state: StateReader, id: string): Promise<Perimeter | undefined> {
  const ids = (await resolveIncidents(state, [id])).flatMap(({ records }) =>
    records.map((record) => record.id),
  );
  const found = (await state.getMany(perimeters, ids)).filter((perimeter) => perimeter !== undefined);
  return found.sort((a, b) => (b.mapped_at ?? 0) - (a.mapped_at ?? 0)).at(0);
}

/** Stored incidents as the registrar would pass them on, from the key `from`. `next` is absent at the end. */
export async function sightingsAfter(
  state: StateReader,
  from: string,
  limit: number,
): Promise<{ sightings: Sighting[]; next?: string }> {
  const entries = await state.scan(registrations, { from, limit });
  const sightings = entries.flatMap(([id, stored]) => {
    if (!('records' in stored)) return [];
    const absorbed = stored.records.map((record) => record.id).filter((other) => other !== id);
    return { incident: { ...spoken(describe({ id, ...stored })), absorbed } };
  });
  return { sightings, next: entries.length > 0 ? `${entries[entries.length - 1][0]} ` : undefined };
}
