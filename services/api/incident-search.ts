import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { distanceKm } from '../../lib/domain/geo/distance.js';
import type { Incident } from '../../lib/domain/messages/incident.js';
import { UsageError } from '../../lib/support/errors.js';
import { MS_PER_DAY, parseDayRange } from '../../lib/support/time.js';
import { incidentsCurrent, newestListingAt } from '../registrar/index.js';
import type { ApiContext } from './context.js';
import { describeIncidents, type IncidentView } from './incident-features.js';
import { isInside, parseBox } from './places.js';
import { Ranking, type Page } from './ranking.js';
import { shownName } from './wildfire-features.js';
import { plain } from './wildfire-search.js';

export const INCIDENT_ORDERS = ['size', 'newest', 'distance'] as const;

export interface IncidentSearch {
  from?: string;
  to?: string;
  state?: string;
  county?: string;
  bbox?: string;
  name?: string;
  type?: string;
  min_acres?: number;
  heat?: boolean;
  sort?: (typeof INCIDENT_ORDERS)[number];
  limit: number;
  offset?: number;
}

const TYPES = ['WF', 'CX', 'RX'];

/** No fire's edge is further than this from its origin. */
const LONGEST_RUN_KM = 150;

function parseTypes(text: string): string[] {
  const types = text.split(',').map((type) => type.trim().toUpperCase());
  if (types.every((type) => TYPES.includes(type))) return types;
  throw new UsageError(`type must be one or more of ${TYPES.join(', ')}, not "${text}".`);
}

/** The given days; for a search by name all time; else the moment of the newest listing. */
async function timeOf(
  { runtime, clock }: ApiContext,
  search: IncidentSearch,
): Promise<[from: number, to: number]> {
  if (search.from === undefined && search.to === undefined && search.name === undefined)
    return [Math.min(clock(), (await newestListingAt(runtime.state)) ?? 0), Infinity];
  const { from = -Infinity, to = Infinity } = parseDayRange(search);
  return [from * MS_PER_DAY, (to + 1) * MS_PER_DAY - 1];
}

/** What can be told from the listing alone. */
function listingFilter(
  { directory }: ApiContext,
  search: IncidentSearch,
  view: IncidentView,
): (incident: Incident) => boolean {
  const prefix = directory.prefixOf(search);
  const box = search.bbox === undefined ? undefined : parseBox(search.bbox);
  const types = search.type === undefined ? undefined : parseTypes(search.type);
  const name = search.name === undefined ? undefined : plain(search.name);
  const { near } = view;
  return (incident) =>
    (!types || types.includes(incident.type)) &&
    (!box || isInside(box, incident)) &&
    (!near || distanceKm(near, incident) <= near.withinKm + LONGEST_RUN_KM) &&
    (name === undefined ||
      [shownName(incident), incident.name ?? ''].some((text) => plain(text).includes(name))) &&
    (prefix === '' || (view.countyOf(incident)?.geoid ?? '').startsWith(prefix));
}

/** The ids of one page of the incidents that match. */
export async function searchIncidents(
  context: ApiContext,
  search: IncidentSearch,
  view: IncidentView,
): Promise<Page> {
  const { near } = view;
  const { heat, min_acres = 0, sort = near ? 'distance' : 'size' } = search;
  if (sort === 'distance' && !near) throw new UsageError('sort=distance needs near.');
  const isWanted = listingFilter(context, search, view);
  const ranking = new Ranking(search);
  for await (const incidents of incidentsCurrent(context.runtime.state, ...(await timeOf(context, search)))) {
    for (const { id, properties } of await describeIncidents(context, incidents.filter(isWanted), view)) {
      const [acres, km] = [properties.size_acres ?? 0, properties.distance_km ?? 0];
      if (acres < min_acres || (near && km > near.withinKm)) continue;
      if (heat !== undefined && heat !== (properties.fire_id !== null)) continue;
      ranking.add(id, [
        { size: 0, newest: Date.parse(properties.discovered_at), distance: -km }[sort],
        acres,
      ]);
    }
    await yieldToOthers();
  }
  return ranking.page();
}
