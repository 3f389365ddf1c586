// What fires and incidents say of each other, so that both give the same size.
import type { Geometry } from 'geojson';
import { sizeOfFire, type Link } from '../../lib/domain/incidents/link.js';
import { spokenName } from '../../lib/domain/incidents/name.js';
import { sizedAt, type EstimatedSize, type Size } from '../../lib/domain/incidents/size.js';
import type { Incident } from '../../lib/domain/messages/incident.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { isoOfMs } from '../../lib/support/time.js';
import { perimeterOf } from '../registrar/index.js';
import { estimateAcres, livePasses, outlineOf, type FoundFire } from '../tracker/index.js';
import type { FireFeature } from './answers/fires.js';
import type { PerimeterFeature } from './answers/incidents.js';

export const shownName = (incident: Incident): string =>
  spokenName(incident) ?? incident.name ?? 'Unnamed incident';

export const briefOf = (incident: Incident): FireFeature['properties']['incidents'][number] => ({
  id: incident.id,
  name: shownName(incident),
  type: incident.type,
  acres: incident.acres,
  containment: incident.containment,
  discovered_at: isoOfMs(incident.discovered_at),
});

export const estimatedSizeOf = ({ record, fire }: FoundFire): EstimatedSize => ({
  estimate_acres: estimateAcres(livePasses(record)),
  last_detected_at: fire.last_detected_at,
});

export function datedSize(link: Link, estimated: EstimatedSize): Size & { size_at: string } {
  const size = sizeOfFire(link, estimated);
  const at = size.size_source === 'official' ? sizedAt(link.incidents[0]) : estimated.last_detected_at;
  return { ...size, size_at: isoOfMs(at) };
}

/** What distances are measured to: a fire's outline, and the official perimeters of the incidents that it holds. */
export async function extentOf(
  state: StateReader,
  { record }: FoundFire,
  { incidents, partOf }: Link,
): Promise<Geometry[]> {
  const perimeters = await Promise.all((partOf ? [] : incidents).map(({ id }) => perimeterOf(state, id)));
  return [outlineOf(record), ...perimeters.flatMap((perimeter) => perimeter?.geometry ?? [])];
}

export async function perimeterFeature(
  state: StateReader,
  incident: Incident,
): Promise<PerimeterFeature | null> {
  const perimeter = await perimeterOf(state, incident.id);
  if (!perimeter) return null;
  const { geometry, acres, mapped_at } = perimeter;
  return {
    type: 'Feature',
    geometry,
    properties: {
      incident_id: incident.id,
      name: shownName(incident),
      acres,
      mapped_at: mapped_at === null ? null : isoOfMs(mapped_at),
    },
  };
}
