import type { County } from '../../lib/domain/counties/directory.js';
import { updatedAt } from '../../lib/domain/incidents/times.js';
import type { Incident } from '../../lib/domain/messages/incident.js';
import { isoOfMs } from '../../lib/support/time.js';
import { bodyOf, membersOf, wildfiresUnder } from '../wildfires/index.js';
import type { FireFeature } from './answers/fires.js';
import type { IncidentFeature } from './answers/incidents.js';
import type { ApiContext } from './context.js';
import { fromPlace, type Near } from './places.js';
import { simulatedMark } from './shapes.js';
import { isoOrNull, shownName, sizeFieldsOf, wayTo } from './wildfire-features.js';

export interface IncidentView {
  countyOf(incident: Incident): County | undefined;
  near?: Near;
}

export const briefOf = (incident: Incident): FireFeature['properties']['incidents'][number] => ({
  id: incident.id,
  name: shownName(incident),
  type: incident.type,
  acres: incident.acres,
  containment: incident.containment,
  discovered_at: isoOfMs(incident.discovered_at),
});

export async function describeIncidents(
  context: ApiContext,
  incidents: readonly Incident[],
  view: IncidentView,
): Promise<IncidentFeature[]> {
  const { near } = view;
  const { state } = context.runtime;
  const stored = await wildfiresUnder(
    state,
    incidents.map(({ id }) => id),
  );
  const byId = new Map(stored.map((wildfire) => [wildfire.id, wildfire]));
  const features: IncidentFeature[] = [];
  for (const incident of incidents) {
    const { id, latitude, longitude } = incident;
    const wildfire = byId.get(id);
    // A complex's heat is that of its wildfires.
    const burning =
      wildfire && [wildfire, ...(await membersOf(state, wildfire))].find(({ parts }) => parts.length > 0);
    const county = view.countyOf(incident);
    const geometry: IncidentFeature['geometry'] = { type: 'Point', coordinates: [longitude, latitude] };
    const properties = {
      ...briefOf(incident),
      listed_name: incident.name,
      complex: incident.complex ?? null,
      latitude,
      longitude,
      geoid: county?.geoid ?? null,
      county: county?.name ?? null,
      state: county?.state ?? incident.state,
      updated_at: isoOfMs(updatedAt(incident)),
      wildfire_id: wildfire?.id ?? null,
      fire_id: (burning && bodyOf(burning)?.fireId) ?? null,
      last_detected_at: isoOrNull(burning?.lastSeenAt),
      ...sizeFieldsOf(wildfire?.size),
      ...(near && (wildfire ? await wayTo(state, near, wildfire) : fromPlace(near, [geometry], incident))),
      ...simulatedMark(context),
    };
    features.push({ type: 'Feature', id, geometry, properties });
  }
  return features;
}
