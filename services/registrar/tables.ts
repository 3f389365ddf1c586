import type { MultiPolygon, Polygon } from 'geojson';
import { leadingRecord } from '../../lib/domain/incidents/duplicates.js';
import { spokenName } from '../../lib/domain/incidents/name.js';
import type { Incident } from '../../lib/domain/messages/incident.js';
import { jsonTable, type StateReader } from '../../lib/runtime/store/table.js';

/** What stands under a record's id: all records of its incident, or the id that holds them. */
export type Registration = { records: Incident[] } | { foldedInto: string };

export const registrations = jsonTable<Registration>('incident', 1);

/** The ids of the records that have borne a name, by the name's digest and the period of discovery. */
export const namesakes = jsonTable<string[]>('incident-name', 1);

/** The ids of the incidents that were listed in one period and one degree square. */
export const incidentTiles = jsonTable<string[]>('incident-tile', 1);

export interface StoredIncident {
  id: string;
  /** The newest listing of each. */
  records: Incident[];
}

/** Follows each id to the incident that holds its record today. Unknown ids are left out, and none comes twice. */
export async function resolveIncidents(state: StateReader, ids: Iterable<string>): Promise<StoredIncident[]> {
  const resolved = new Map<string, StoredIncident>();
  for (let pending = [...new Set(ids)]; pending.length > 0;) {
    const found = await state.getMany(registrations, pending);
    pending = pending.flatMap((id, index) => {
      const registration = found[index];
      if (registration && 'foldedInto' in registration) return [registration.foldedInto];
      if (registration) resolved.set(id, { id, records: registration.records });
      return [];
    });
  }
  return [...resolved.values()];
}

/** An incident as its records describe it together, under the name that was listed. */
export const describe = ({ id, records }: StoredIncident): Incident => ({ ...leadingRecord(records), id });

/** As the registrar passes it on: under the name that people say. */
export const spoken = (incident: Incident): Incident => ({ ...incident, name: spokenName(incident) });

/** Under `NEWEST`, the time of the newest listing. */
export const listingTimes = jsonTable<number>('incident-time', 1);
export const NEWEST = 'newest';

/** An agency's map of a fire. */
export interface Perimeter {
  geometry: Polygon | MultiPolygon;
  acres: number | null;
  /** When it was mapped, or else last edited. Milliseconds since 1970. */
  mapped_at: number | null;
}

/** By the id of a record. No stage reads them, so the poller stores them itself. */
export const perimeters = jsonTable<Perimeter>('perimeter', 1);
